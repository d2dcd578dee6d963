// The viewer's controls: a user's own montages, a trial's limits, and moving through a recording.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { assertAccessible } from './axe.js';
import { becomes } from './pages.js';
import { readingRoom, sineClip } from './reading-room.js';
import { choose, drawMark, drawnPage, outboxIs, press, rowLabels } from './reading.js';

const room = readingRoom();

const button = (page, name) => page.getByRole('button', { name, exact: true });
const optionsOf = (page, menu) =>
  page.getByLabel(menu, { exact: true }).locator('option').allTextContents();
const shownIn = (page, menu) => page.getByLabel(menu, { exact: true }).inputValue();

async function openEditor(page) {
  await button(page, 'Display').click();
  await button(page, 'Your montages…').click();
}

test("a user's montage is made with the keys, and its name stays out of their marks", async () => {
  const { id, recordings } = await room.dataset(sineClip(20));
  const trial = await room.trial({ mode: 'annotate', dataset_ids: [id] });
  const page = await room.visit(room.reader, `/trials/${trial.id}/mark`);
  await openEditor(page);
  await page.getByLabel('Start').selectOption('An empty montage');
  await page.getByLabel('Name', { exact: true }).fill('<b>Private</b>');
  await page.getByLabel('Channel of row 1').focus();
  await page.keyboard.type('Fp1-O2\nF9-Cz\nT7-T8\nCz-AVG');
  await page.getByText('Not in this recording: it has no F9').waitFor();
  await page.keyboard.press('Alt+ArrowUp');
  await page.getByLabel('Gap after row 3').press('Space');
  await assertAccessible(page, 'the montage editor');
  await page.getByLabel('Remove row 2').press('Enter');
  await button(page, 'Save').press('Enter');
  await becomes(() => rowLabels(page), ['Fp1-O2', 'Cz-AVG', 'T3-T4']);
  const tops = await page.locator('.pane-label').evaluateAll((all) => all.map((l) => l.offsetTop));
  assert.ok(tops[2] - tops[1] > 1.3 * (tops[1] - tops[0]), 'the gap is missing');

  await button(page, 'Display').click();
  await choose(page, 'Electrode names', 'New: T7 T8 P7 P8');
  await assertAccessible(page, 'the Display menu');
  await page.keyboard.press('Escape');
  await page.reload();
  await drawMark(page, { channel: 'T7-T8', start: 2, duration: 1 });
  assert.equal(await shownIn(page, 'Montage'), '<b>Private</b>');
  assert.equal((await rowLabels(page))[2], 'T7-T8');
  await outboxIs(page, 'saved');
  const [mark] = await room.reader.list(`/trials/${trial.id}/annotations?mine=true`);
  assert.deepEqual([mark.channel, mark.montage], ['T3-T4', 'own']);

  // An item from anyone's own montage shows in a built-in one, with its channel on top.
  const labels = await page.evaluate(
    async ({ recording_id: recording, montage, ...focus }) => {
      const { Viewer } = await import(
        new URL('viewer/viewer.js', document.querySelector('script[src]').src)
      );
      const leaving = new AbortController();
      const viewer = new Viewer({ signal: leaving.signal });
      await viewer.open(recording, { focus, montage });
      leaving.abort();
      return viewer.rows.map(({ label }) => label);
    },
    { ...mark, recording_id: recordings[0].id },
  );
  assert.deepEqual([labels.length, ...labels.slice(0, 2)], [19, 'T7-T8', 'Fp1-F7']);

  await openEditor(page);
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await page
    .getByRole('dialog', { name: /^Delete/ })
    .getByRole('button', { name: 'Delete' })
    .click();
  await becomes(() => shownIn(page, 'Montage'), 'Double banana');
  assert.equal((await optionsOf(page, 'Montage')).at(-1), 'As recorded');
});

test("a trial's limits hold for menus and keys, and leave the user's settings alone", async () => {
  const { id } = await room.dataset(sineClip(21));
  const free = await room.trial({ mode: 'annotate', dataset_ids: [id] });
  const limits = { montage: ['cz'], sensitivity: [12.5, 7], seconds: [7.5], lff: [0.53] };
  const trial = await room.trial({ mode: 'annotate', dataset_ids: [id], display_limits: limits });
  const page = await room.visit(room.reader, `/trials/${free.id}/mark`);
  await choose(page, 'Page', '30 mm/s');
  await choose(page, 'Sensitivity', '20 µV/mm');
  const menus = ['Montage', 'Sensitivity', 'LFF', 'Page'];
  const settings = () => Promise.all(menus.map((menu) => shownIn(page, menu)));

  await page.goto(`/#/trials/${trial.id}/mark`);
  await button(page, 'Limited by the trial').waitFor();
  await becomes(settings, ['Cz reference', '7 µV/mm', '0.53 Hz', '7.5 s']);
  assert.deepEqual(await optionsOf(page, 'Sensitivity'), ['7 µV/mm', '12.5 µV/mm']);
  assert.deepEqual(await optionsOf(page, 'Page'), ['7.5 s']);
  for (const key of ['m', '+', 'ArrowDown', 'ArrowDown']) await press(page, key);
  assert.deepEqual(await settings(), ['Cz reference', '12.5 µV/mm', '0.53 Hz', '7.5 s']);
  assert.equal((await drawnPage(page)).seconds, 7.5);
  await button(page, 'Limited by the trial').click();
  await page.getByText('this trial limits: Montage, Sensitivity, LFF, Page.').waitFor();
  await page.keyboard.press('Escape');

  await page.goto(`/#/trials/${free.id}/mark`);
  await becomes(settings, ['Double banana', '20 µV/mm', '1 Hz', '30 mm/s']);
});

test('auto-paging waits for each page and stops; a time, a mark and the wheel lead the way', async () => {
  const signals = scalpSignals().map((signal) => ({ ...signal, rate: 100 }));
  const { recordings } = await room.dataset(buildEdf({ signals, seconds: 100 }));
  const hash = `/recordings/${recordings[0].id}?start=5&duration=1&channel=Cz-Pz`;
  const viewport = { width: 1280, height: 720 };
  const page = await room.visit(room.server.admin, hash, { viewport });
  const at = (start, state = 'drawn') =>
    page.locator(`.viewer[data-state=${state}][data-start="${start}"]`).waitFor();
  const paging = (pressed) => page.locator(`.auto-page[aria-pressed=${pressed}]`).waitFor();
  await page.getByText('HFF 70 Hz does nothing: 100 samples a second').waitFor();
  await choose(page, 'HFF', '35 Hz');
  assert.equal(await page.locator('.viewer-notes').textContent(), '');

  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route('**/signal?start=60*', (route) => held.then(() => route.continue()));
  await page.reload();
  await drawnPage(page);
  await press(page, 'Home');
  await page.clock.install();
  await page.keyboard.press('Space');
  await paging(true);
  await becomes(async () => {
    await page.clock.fastForward(1000);
    return page.locator('.viewer').getAttribute('data-start');
  }, '50');
  // That page ends on a sample that is being held back.
  await page.clock.runFor(3000);
  await at(50, 'loading');
  release();
  await becomes(async () => {
    await page.clock.fastForward(1000);
    return button(page, 'Auto-page').getAttribute('aria-pressed');
  }, 'false');
  await at(90);

  await press(page, 'Home');
  await button(page, 'Auto-page').click();
  await paging(true);
  await page.keyboard.press('Shift');
  await paging(false);

  await page.keyboard.press('g');
  await page.keyboard.type('2:00\n');
  await page.getByText('The recording ends at 1:40.').waitFor();
  await assertAccessible(page, 'going to a time');
  await page.keyboard.type('1:02\n');
  await at(57);
  await page.mouse.move(600, 300);
  await page.mouse.wheel(200, 0);
  await at(59);
  assert.equal((await press(page, 'Control+ArrowLeft')).start, 0.5);

  await page.keyboard.press('?');
  const help = page.getByRole('dialog', { name: 'Keys' });
  assert.ok(await help.evaluate((dialog) => dialog.scrollHeight <= dialog.clientHeight));
  await assertAccessible(page, 'the keys');
});

test('a menu that was opened and dismissed does not keep the arrow keys', async () => {
  const { recordings } = await room.dataset(sineClip(11));
  const page = await room.visit(room.server.admin, `/recordings/${recordings[0].id}`);
  await page.getByLabel('HFF', { exact: true }).click();
  await page.keyboard.press('Escape');
  await press(page, 'ArrowUp');
  assert.deepEqual(
    [await shownIn(page, 'HFF'), await shownIn(page, 'Sensitivity')],
    ['70 Hz', '5 µV/mm'],
  );

  // An open list still has them.
  await page.getByLabel('HFF', { exact: true }).click();
  await page.keyboard.press('ArrowUp');
  await press(page, 'Enter');
  assert.deepEqual(
    [await shownIn(page, 'HFF'), await shownIn(page, 'Sensitivity')],
    ['50 Hz', '5 µV/mm'],
  );
});
