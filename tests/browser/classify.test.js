// The classifying screen, checked against what the server has stored.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { test } from 'node:test';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { assertAccessible } from './axe.js';
import { readingRoom, sineClip } from './reading-room.js';
import {
  classifyAll,
  drawnPage,
  finished,
  outboxIs,
  pointAt,
  press,
  rowLabels,
  shownItem,
} from './reading.js';
import { strikeAgainWhenDrawn } from './slips.js';

const room = readingRoom();

const MARKS = [
  { start: 12, duration: 0.5, channel: 'F7-T3', montage: 'double_banana' },
  { start: 22, duration: 0.5, channel: 'Cz-AVG', montage: 'average' },
  { start: 32, duration: 0.5, channel: 'Fp1-O2' },
];

const CLIP = buildEdf({
  signals: scalpSignals(),
  seconds: 45,
  patient: 'X F 02-MAY-1990 X',
  recording: 'Startdate 03-AUG-2019 X X X',
  date: '03.08.19',
});

/** A trial with an item for each of MARKS. */
async function eventTrial(settings, marks = MARKS) {
  const { id, recordings } = await room.dataset(CLIP);
  const path = `/trials/${(await room.trial({ mode: 'annotate', dataset_ids: [id] })).id}`;
  for (const mark of marks) {
    await room.reader.put(`${path}/annotations/${randomUUID()}`, {
      recording_id: recordings[0].id,
      ...mark,
    });
  }
  await room.reader.put(`${path}/recordings/${recordings[0].id}/done`);
  const clustering = await room.server.admin.post(`${path}/clusterings`, { min_scorers: 1 });
  return room.trial({ mode: 'classify', clustering_id: clustering.id, ...settings });
}

async function classifying(trial) {
  const path = `/trials/${trial.id}`;
  const items = await room.reader.list(`${path}/items`);
  const page = await room.visit(room.reader, `${path}/classify`);
  const stored = () => outboxIs(page, 'saved').then(() => room.reader.list(`${path}/items`));
  const answers = async () => (await stored()).map((item) => item.class);
  return { page, items, stored, answers, keys: trial.class_styles.map(({ key }) => key) };
}

/** Presses keys, once the item in view can be answered. */
async function answer(page, ...keys) {
  await shownItem(page);
  for (const key of keys) await page.keyboard.press(key);
}

const heading = (page) => page.locator('.reading-bar').first().textContent();

test('each item is centred in its own montage, and its answer says what was seen', async () => {
  const { page, items, answers, keys } = await classifying(await eventTrial());
  const bodies = [];
  page.on(
    'request',
    (request) => request.url().endsWith('/classification') && bodies.push(request.postDataJSON()),
  );
  await page.getByText('29 years').waitFor();
  await press(page, 'ArrowDown');
  await classifyAll(page, async (id) => {
    const item = items.find((other) => other.id === id);
    const { start, seconds } = await drawnPage(page);
    assert.equal(start + seconds / 2, item.start + item.duration / 2);
    assert.ok((await rowLabels(page)).includes(item.channel), item.channel);
    return keys[items.indexOf(item)];
  });
  assert.deepEqual(await answers(), ['artifact', 'normal', 'epileptiform']);
  const average = bodies[items.findIndex(({ montage }) => montage === 'average')];
  assert.equal(average.montage, 'average');
  const { lff, hff, notch, sensitivity, ica_used } = average.display;
  assert.deepEqual([lff, hff, notch, sensitivity, ica_used], [1, 70, null, 10, false]);
  assert.ok(bodies.every((body) => body.reading_ms > 0));

  await page.keyboard.press('z');
  assert.equal(await shownItem(page), items[2].id);
  assert.deepEqual(await answers(), ['artifact', 'normal', null]);
});

test('a held key or a double click answers once', async () => {
  const { page, answers, keys } = await classifying(await eventTrial());
  for (let i = 0; i < 3; i++) {
    await shownItem(page);
    await page.keyboard.down(keys[1]);
  }
  await page.keyboard.up(keys[1]);
  assert.deepEqual(await answers(), ['normal', null, null]);
  await page.getByText('Last answer: normal').waitFor();
  await page.getByRole('button', { name: 'artifact' }).dblclick({ delay: 400 });
  assert.deepEqual(await answers(), ['normal', 'artifact', null]);
});

test('no key answers before the item is drawn, or just as it is', async () => {
  const { page, answers, keys } = await classifying(await eventTrial());
  await shownItem(page);
  await strikeAgainWhenDrawn(page, keys[1]);
  await page.route('**/signal?*', () => {});
  await page.reload();
  await page.locator('.viewer[data-state=loading]').waitFor();
  await page.keyboard.press(keys[0]);
  assert.deepEqual(await answers(), ['normal', null, null]);
});

test('a skipped item comes back last, even after a reload; Back changes an answer', async () => {
  const { page, items, answers, keys } = await classifying(await eventTrial());
  await press(page, 'n');
  await answer(page, keys[0]);
  await page.reload();
  assert.equal(await shownItem(page), items[2].id);
  await press(page, 'b');
  assert.equal(await shownItem(page), items[1].id);
  await answer(page, keys[2]);
  await answer(page, keys[1]);
  assert.equal(await shownItem(page), items[0].id);
  assert.deepEqual(await answers(), [null, 'epileptiform', 'normal']);
});

test('whole recordings are paged freely, and letter keys answer too', async () => {
  const { id } = await room.dataset(sineClip(20), sineClip(21));
  const classes = Array.from({ length: 20 }, (_, i) => `class ${i + 1}`);
  const trial = await room.trial({ mode: 'classify_recording', dataset_ids: [id], classes });
  const { page, items, answers, keys } = await classifying(trial);
  assert.equal((await press(page, 'ArrowRight')).start, 10);
  await answer(page, keys[19]);
  const next = await drawnPage(page);
  assert.deepEqual([next.recording, next.start], [items[1].recording_id, 0]);
  await answer(page, keys[10]);
  await finished(page).waitFor();
  assert.deepEqual(await answers(), ['class 20', 'class 11']);
});

test('the next item needs no request', async () => {
  const marks = [2, 40].map((start) => ({ ...MARKS[0], start }));
  const trial = await eventTrial({ display_limits: { seconds: [5] } }, marks);
  const { page, items, keys } = await classifying(trial);
  assert.equal((await drawnPage(page)).seconds, 5);
  await page.reload({ waitUntil: 'networkidle' });
  await page.route('**/recordings/**', (route) => route.abort());
  await answer(page, keys[0]);
  assert.equal(await shownItem(page), items[1].id);
});

test('practice comes first; an item can be unreadable or flagged; time adds up', async () => {
  const trial = await eventTrial({ practice_items: 1 });
  const { page, items, stored, keys } = await classifying(trial);
  assert.match(await heading(page), /Practice item 1.*Counts for nothing/);
  await answer(page, keys[0]);
  await page.getByRole('heading', { name: 'Practice is over' }).waitFor();
  await page.keyboard.press(keys[0]);
  await page.keyboard.press('Enter');
  await answer(page, 'a', ...'1 bad box', 'Enter');
  assert.match(await heading(page), /Item 1 .*flagged “1 bad box”/);
  assert.doesNotMatch(await heading(page), /nothing/);
  await answer(page, 'x');
  const { class: name, cannot_read, flag } = (await stored())[1];
  assert.deepEqual([name, cannot_read, flag], [null, true, '1 bad box']);

  const earlier = { class: null, cannot_read: true, reading_ms: 600_000, revision: 2 };
  await room.reader.put(`/trials/${trial.id}/items/${items[1].id}/classification`, earlier);
  await page.reload();
  assert.equal(await shownItem(page), items[2].id);
  await press(page, 'b');
  assert.match(await heading(page), /answered cannot read/);
  await answer(page, 'a', 'Control+a', 'Delete', 'Enter', keys[1]);
  const changed = (await stored())[1];
  assert.deepEqual([changed.class, changed.cannot_read, changed.flag], ['normal', false, null]);
  assert.ok(changed.reading_ms > 600_000, `${changed.reading_ms} ms`);
});

test('an item is not left until its criteria and confidence are given', async () => {
  const trial = await eventTrial({ ask_confidence: true, ask_criteria: true });
  const { page, items, stored, answers } = await classifying(trial);
  const given = async () => (await stored()).map((i) => [i.class, i.confidence, i.criteria])[0];
  const traces = await page.locator('.viewer').boundingBox();
  await answer(page, '1', 'z', '3', 'y', 'w', 'q', 'w', 'n', '6', 'Enter');
  assert.equal(await shownItem(page), items[0].id);
  assert.deepEqual(await answers(), [null, null, null]);
  assert.deepEqual(await page.locator('.viewer').boundingBox(), traces);
  await assertAccessible(page, 'the questions');
  const ready = () => page.locator('.questions[data-ready]').waitFor();
  await ready();
  await answer(page, '4');
  assert.deepEqual(await given(), ['epileptiform', 4, ['sharp_shape', 'field']]);
  await press(page, 'b');
  assert.match(await heading(page), /epileptiform; confidence 4 of 5; criteria: pointed, field/);
  await shownItem(page);
  await page.evaluate(() => {
    for (const key of '22')
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
  });
  await ready();
  await answer(page, 'y', '1');
  assert.deepEqual(await given(), ['normal', 1, ['sharp_shape']]);
});

test('Enter completes the criteria, unless it is meant for a button or the cursor', async () => {
  const { page, stored } = await classifying(await eventTrial({ ask_criteria: true }));
  await answer(page, '1');
  await page.getByRole('button', { name: 'Pointed' }).focus();
  await answer(page, 'Enter', 'k', 'Enter', 'k', 'y', 'Enter');
  assert.deepEqual((await stored())[0].criteria, ['sharp_shape', 'field']);
});

test("a recording's items show together, and a click or a key goes to one", async () => {
  const marks = [20, 22, 24].map((start) => ({ ...MARKS[0], start }));
  const trial = await eventTrial({ order: 'by_recording', ask_criteria: true }, marks);
  const { page, items, stored } = await classifying(trial);
  const { x, y } = await pointAt(page, 'F7-T3', 24.25);
  await page.mouse.click(x, y);
  assert.equal(await shownItem(page), items[2].id);
  await press(page, ',');
  assert.equal(await shownItem(page), items[1].id);
  await answer(page, '2', 'Enter');
  assert.deepEqual(
    (await stored()).map(({ criteria }) => criteria),
    [null, [], null],
  );
});
