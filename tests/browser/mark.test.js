// The marking screen, checked against what the server has stored.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildEdf } from '../support/edf.js';
import { readingRoom, sineClip } from './reading-room.js';
import {
  clickAt,
  drag,
  drawMark,
  drawnPage,
  finishRecording,
  markAll,
  outboxIs,
  pointAt,
  press,
} from './reading.js';
import { strikeAgainWhenDrawn } from './slips.js';

const room = readingRoom();

async function marking(files, settings) {
  const dataset = await room.dataset(...files);
  const trial = await room.trial({ mode: 'annotate', dataset_ids: [dataset.id], ...settings });
  const path = `/trials/${trial.id}`;
  const page = await room.visit(room.reader, `${path}/mark`);
  const list = async () =>
    (await room.reader.list(`${path}/annotations`)).sort((a, b) => a.start - b.start);
  return { trial, path, page, stored: () => outboxIs(page, 'saved').then(list) };
}

/** To the nearest 50 ms: a pixel is 7 ms. */
const places = (marks) =>
  marks.map(({ channel, start, duration }) => [
    channel,
    ...[start, duration].map((t) => Math.round(t * 20) / 20),
  ]);

const button = (page, name) => page.getByRole('button', { name });
const status = (page) => page.locator('.reading-bar.below').textContent();

test('a box is drawn, moved, resized, deleted and restored, and its twin never changes', async () => {
  const { page, stored } = await marking([sineClip(10)]);
  await drag(page, ['F8-T4', 2], ['F8-T4', 2.5]);
  const [twin] = await stored();
  assert.equal(twin.montage, 'double_banana');
  const other = async () => {
    const marks = await stored();
    assert.deepEqual(
      marks.find(({ id }) => id === twin.id),
      twin,
    );
    return places(marks.filter(({ id }) => id !== twin.id));
  };
  await drag(page, ['F7-T3', 2.5], ['T5-O1', 2]);
  assert.deepEqual(await other(), [['F7-T3', 2, 0.5]]);
  await drag(page, ['F7-T3', 2.25], ['T3-T5', 4.25]);
  assert.deepEqual(await other(), [['T3-T5', 4, 0.5]]);
  await drag(page, ['T3-T5', 4.5], ['Cz-Pz', 5]);
  await drag(page, ['T3-T5', 4], ['T3-T5', 3.5]);
  assert.deepEqual(await other(), [['T3-T5', 3.5, 1.5]]);
  await page.keyboard.press('Delete');
  assert.deepEqual(await other(), []);
  await page.keyboard.press('z');
  assert.deepEqual(await other(), [['T3-T5', 3.5, 1.5]]);
  await clickAt(page, 'Cz-Pz', 8);
  assert.ok(await button(page, 'Delete').isDisabled());
  await clickAt(page, 'T3-T5', 4);
  await button(page, 'Delete').click();
  assert.deepEqual(await other(), []);
});

test('a box stops at the last sample, and Escape drops one in the making', async () => {
  const { page, stored } = await marking([buildEdf({ seconds: 30.5, recordSeconds: 0.5 })]);
  await press(page, 'End');
  await drag(page, ['Cz-Pz', 30.3], ['Cz-Pz', 30.9]);
  const { x, y } = await pointAt(page, 'Fz-Cz', 25);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + 50, y);
  await page.keyboard.press('Escape');
  await page.mouse.up();
  await press(page, 'Home');
  await page.keyboard.press('Backspace');
  assert.match(await status(page), /1 mark · Drag/);
  const ends = (await stored()).map(({ start, duration }) => (start + duration).toFixed(6));
  assert.deepEqual(ends, ['30.500000']);
});

test('a mark from another montage stays within reach, and keeps its channel and note', async () => {
  const { page, path, stored } = await marking([sineClip(10)]);
  const mark = {
    recording_id: (await drawnPage(page)).recording,
    start: 3,
    duration: 1,
    channel: 't7-avg',
    note: 'kept',
  };
  await room.reader.put(`${path}/annotations/0b9cf1a2-5d3e-4f60-8a71-92b3c4d5e6f7`, mark);
  await page.reload();
  const { x } = await pointAt(page, 'Fp1-F7', 3.5);
  const y = (await page.locator('.pane-plot').first().boundingBox()).y + 10;
  await page.mouse.click(x, y);
  assert.match(await status(page), /t7-avg at 0:03\.00/);
  await press(page, 'm');
  await drag(page, ['T3-AVG', 3.5], ['T3-AVG', 5.5]);
  const marks = await stored();
  assert.deepEqual([places(marks), marks[0].note], [[['t7-avg', 5, 1]], 'kept']);
});

test('the second of two rows with one label cannot be marked as the first', async () => {
  const { page, stored } = await marking([
    buildEdf({ signals: [{ label: 'twin' }, { label: 'twin' }] }),
  ]);
  await drag(page, ['twin #2', 1], ['twin #2', 2]);
  await page.getByText('This row cannot be marked').waitFor();
  await drag(page, ['twin', 3], ['twin', 4]);
  assert.deepEqual(places(await stored()), [['twin', 3, 1]]);
});

test('Done warns of unseen pages and missing classes; a recording resumes and reopens', async () => {
  const { page, path, trial, stored } = await marking([sineClip(20), sineClip(21)], {
    mode: 'annotate_classify',
  });
  const order = (await room.reader.list(`${path}/recordings`)).map(({ id }) => id);
  const progress = () => stored().then(async () => (await room.reader.get(path)).progress.done);
  assert.equal((await drawnPage(page)).recording, order[0]);
  await drawMark(page, { channel: 'C3-P3', start: 1, duration: 0.3 });
  await page.keyboard.press('d');
  assert.match(
    await page.getByRole('dialog').textContent(),
    /not seen 1[01] s.*1 mark without a class/,
  );
  await button(page, 'Show me').click();
  await page.locator('.viewer[data-start="10"]').waitFor();
  await page.reload();
  assert.equal((await drawnPage(page)).start, 10);
  await press(page, 'b');
  await page.keyboard.press(trial.class_styles[2].key);
  assert.equal((await stored())[0].class, 'epileptiform');
  await finishRecording(page);
  assert.equal(await progress(), 1);
  await room.reader.put(`${path}/recordings/${order[0]}/done`, { reading_ms: 600_000 });
  await page.reload();
  assert.equal((await drawnPage(page)).recording, order[1]);

  await press(page, ',');
  await drag(page, ['Cz-Pz', 5], ['Cz-Pz', 6]);
  assert.equal((await stored()).length, 1);
  await button(page, 'Reopen').click();
  assert.equal(await progress(), 0);
  await markAll(page, () => [
    { channel: 'Cz-Pz', start: 15, duration: 1, key: trial.class_styles[0].key },
  ]);
  assert.equal(await progress(), 2);
  assert.ok((await room.reader.list(`${path}/recordings`))[0].reading_ms > 600_000);
  assert.equal((await stored()).length, 3);
});

test('a note shows, is undone and redone, and survives a reload when half typed', async () => {
  const { page, stored } = await marking([sineClip(10)]);
  const notes = async () => (await stored()).map(({ note }) => note);
  await drag(page, ['F7-T3', 2], ['F7-T3', 3]);
  await page.keyboard.press('a');
  await page.keyboard.type('<b>dz µV');
  await page.keyboard.press('Enter');
  assert.deepEqual(await notes(), ['<b>dz µV']);
  assert.match(await status(page), /“<b>dz µV”/);
  await page.keyboard.press('z');
  assert.deepEqual(await notes(), [null]);
  await page.keyboard.press('Control+Shift+Z');
  assert.deepEqual(await notes(), ['<b>dz µV']);
  const [{ display }] = await stored();
  await press(page, 'ArrowDown');
  await page.keyboard.press('a');
  await page.keyboard.type(', half');
  await page.reload();
  assert.deepEqual(await notes(), ['<b>dz µV, half']);
  assert.deepEqual((await stored())[0].display, { ...display, sensitivity: 7 });
});

test('a scorer goes on at another computer, and what is finished is forgotten', async () => {
  const { page, path, trial } = await marking([sineClip(20), sineClip(21)]);
  const kept = async () =>
    (await room.reader.list('/preferences'))
      .map(({ name }) => name)
      .filter((name) => new RegExp(`^(place|visit)\\.${trial.id}\\b`).test(name));
  const signOut = async (tab) => {
    await button(tab, 'Sign out').click();
    await button(tab, 'Sign in').waitFor();
  };
  await press(page, '.');
  const left = await press(page, 'ArrowRight');
  await signOut(page);
  assert.equal((await kept()).length, 3);
  const elsewhere = await room.visit(room.reader, `${path}/mark`);
  assert.deepEqual(await drawnPage(elsewhere), left);
  await markAll(elsewhere, () => []);
  await signOut(elsewhere);
  assert.deepEqual(await kept(), []);
});

test('a window left open spares the place, takes in seen pages, and keeps unseen ones', async () => {
  const { page, trial } = await marking([sineClip(30)]);
  const name = `visit.${trial.id}.${(await drawnPage(page)).recording}`;
  const flush = () =>
    page.evaluate("import('/lib/preferences.js').then((m) => m.sendPreferences())");
  await flush();
  const value = { start: 10, seen: [{ start: 0, duration: 20 }], readingMs: 1 };
  await room.reader.put(`/preferences/${name}`, { value });
  await page.evaluate(() => dispatchEvent(new Event('pagehide')));
  await flush();
  const stored = await room.reader.list('/preferences');
  assert.deepEqual(stored.find((each) => each.name === name).value, value);

  const reloaded = page.waitForEvent('requestfinished', (r) => r.url().includes('/annotations'));
  await page.evaluate(() => dispatchEvent(new Event('focus')));
  await reloaded;
  await press(page, 'Home');
  await page.keyboard.press('d');
  await button(page, 'Done anyway').click();
  await button(page, 'Look back').waitFor();
  await page.reload();
  await button(page, 'Look back').click();
  await button(page, 'Reopen').click();
  await drawnPage(page);
  await page.keyboard.press('d');
  assert.match(await page.getByRole('dialog').textContent(), /not seen 10 s of it, from 0:20/);
});

test("the trial's limits hold, and a doubled D keeps a half-drawn box and finishes one recording", async () => {
  const limits = { display_limits: { seconds: [20] } };
  const { page, path, stored } = await marking([sineClip(10), sineClip(11)], limits);
  assert.equal((await drawnPage(page)).seconds, 20);
  const draw = ['Enter', 'ArrowRight', 'ArrowRight'];
  const deleteHeld = ['Enter', 'Enter', 'ArrowDown', 'Delete'];
  for (const key of ['k', ...Array(9).fill('ArrowLeft'), ...draw, ...deleteHeld, ...draw])
    await page.keyboard.press(key);
  await strikeAgainWhenDrawn(page, 'd');
  assert.deepEqual(
    (await stored()).map(({ duration }) => duration),
    [0.4],
  );
  assert.equal((await room.reader.get(path)).progress.done, 1);
});
