// The cluster screen: what it shows, and that Save stores just that.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals, sine, TEN_TWENTY } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { importMarks } from '../support/simulated-study.js';
import { openTrial } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, heading, link, region, rowsOf, termsOf } from './pages.js';

let server, browser, page, trial, recording, readers;

const totals = async (on = page) => Object.values(await termsOf(region(on, 'Summary'))).join(' ');
const saved = () => server.admin.list(`/trials/${trial.id}/clusterings`);
const mark = (reader, channel, start, duration) =>
  readers[reader].put(`/trials/${trial.id}/annotations/${randomUUID()}`, {
    recording_id: recording.id,
    channel,
    start,
    duration,
  });

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  const { admin } = server;
  readers = [];
  for (const name of ['reader1', 'reader2', 'reader3']) readers.push(await server.addUser(name));
  // Only T3 carries a signal, so F7-T3 and T3-T5 mirror each other.
  const signals = scalpSignals({ sample: () => 0 });
  signals[TEN_TWENTY.indexOf('T3')].sample = sine(10, 50);
  const dataset = await admin.post('/datasets', { name: 'One rhythm' });
  const path = `/datasets/${dataset.id}/recordings?name=rhythm.edf`;
  recording = await admin.post(path, buildEdf({ signals }));
  trial = await admin.post('/trials', {
    name: 'Marks',
    mode: 'annotate',
    dataset_ids: [dataset.id],
    scorer_ids: readers.map(({ id }) => id),
  });
  await admin.post(`/trials/${trial.id}/open`);
  // Two short marks under one long one, then a phase reversal.
  await mark(0, 'F7-T3', 1, 0.3);
  await mark(0, 'F7-T3', 2, 0.3);
  await mark(1, 'F7-T3', 0.8, 1.8);
  await mark(0, 'F7-T3', 6, 0.4);
  await mark(1, 'T3-T5', 6, 0.4);
  page = await browser.signIn(server, admin);
  await page.goto(`/#/trials/${trial.id}/clusters`);
});
after(() => Promise.all([browser.close(), server.stop()]));

test('the preview has totals, sizes, shared marks and the pairs that the sign kept apart', async () => {
  await becomes(totals, '5 4 2');
  const sizes = await rowsOf(page, 'Cluster sizes');
  assert.deepEqual(sizes, [
    ['1 scorer', '', '2'],
    ['2 scorers', '', '2'],
  ]);
  await page.getByText('Only the sign kept 1 pair of marks apart').waitFor();

  await page.locator('.viewer[data-state=drawn]').waitFor();
  await page.keyboard.press('n');
  await heading(page, 'Cluster 1: 2 scorers, kept').waitFor();
  await becomes(
    () => rowsOf(page, 'Marks'),
    [
      ['reader1', 'F7-T3', '', '✕ 1.00'],
      ['reader2', 'F7-T3', '1.00', 'shared'],
    ],
  );
  await page.keyboard.press('e');
  await page.getByText('Save the clustering first.').waitFor();
  await button(page, 'Next cluster').click();
  await button(page, 'Next cluster').click();
  await heading(page, 'Cluster 3: 1 scorer, dropped').waitFor();
  await page.getByLabel('Single-scorer clusters').uncheck();
  await page.getByText('2 clusters here').waitFor();
  await button(page, 'Next cluster').click();
  await heading(page, 'Cluster 1: 2 scorers, kept').waitFor();
  assert.deepEqual(await saved(), []);
});

test('settings that have no preview yet cannot be saved', async () => {
  await button(page, 'Settings').click();
  await page.getByLabel('Least correlation').fill('7');
  assert.match(await page.getByRole('alert').textContent(), /^Least correlation \(delta\): /);
  assert.equal(await button(page, 'Save clustering').count(), 0);

  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route('**/clusterings', (route) => held.then(() => route.continue()));
  await page.getByLabel('Method').selectOption('Padded');
  assert.equal(await page.getByLabel('Least correlation').inputValue(), '0.75');
  assert.ok(await button(page, 'Save clustering').isDisabled());
  release();
  // Padded, a short mark correlates with the long one by only sqrt(0.3 / 1.8) = 0.41.
  await becomes(totals, '5 5 0');
  await page.getByLabel('Polarity').selectOption('Absolute');
  await becomes(totals, '5 4 1');
});

test('marks that changed after the preview are shown before they are saved', async () => {
  await mark(2, 'F7-T3', 8, 0.4);
  await button(page, 'Save clustering').click();
  await page.getByText('Marks changed after the preview, so nothing was saved.').waitFor();
  assert.equal(await totals(), '6 5 1');
  assert.deepEqual(await saved(), []);

  await button(page, 'Save clustering').click();
  await link(page, 'Create a classification trial').waitFor();
  const [{ method, delta, polarity, summary }, ...more] = await saved();
  assert.deepEqual([method, delta, polarity, more], ['padded', 0.75, 'absolute', []]);
  assert.deepEqual([summary.marks, summary.clusters, summary.kept], [6, 5, 1]);
});

test('a saved clustering reopens as it was, also for an analyst', async () => {
  await mark(1, 'F7-T3', 8, 0.4);
  await page.getByLabel('Clustering shown').selectOption({ index: 0 });
  await becomes(totals, '7 5 2');
  await page.getByLabel('Clustering shown').selectOption({ index: 1 });
  await becomes(totals, '6 5 1');

  const own = await browser.signIn(server, await server.addUser('analyst1', 'analyst'));
  await own.goto(page.url());
  await becomes(() => totals(own), '6 5 1');
  assert.equal(await own.getByLabel('Polarity').inputValue(), 'absolute');
  assert.ok(await own.getByLabel('Polarity').isDisabled());
  assert.equal(await link(own, 'Create a classification trial').count(), 0);
});

test('a slider and the choice of scorers change the preview, and keep the selection', async () => {
  await page.getByLabel('Method').selectOption('Overlap');
  await page.getByLabel('Polarity').selectOption('Signed');
  await becomes(totals, '7 5 3');
  await button(page, 'Next cluster').click();
  const title = await region(page, 'Selected cluster').locator('h2').textContent();
  await button(page, 'Settings').click();
  await page.getByRole('slider', { name: 'Omega' }).fill('0.9');
  assert.equal(await page.getByLabel('Least overlap').inputValue(), '0.9');
  await page.getByText('Scorers: 3 of 3').click();
  await page.getByLabel('reader3', { exact: true }).uncheck();
  await becomes(totals, '6 5 2');
  await button(page, 'Cluster').click();
  await heading(page, title).waitFor();
  await button(page, 'Save clustering').click();
  await link(page, 'Create a classification trial').waitFor();
  const { omega, scorer_ids } = (await saved()).at(-1);
  assert.deepEqual([omega, scorer_ids], [0.9, [readers[0].id, readers[1].id]]);
});

test('a case is one key away, and corrections outlast a reload until they are saved', async () => {
  const parent = (await saved()).at(-1).id;
  await openTrial(server.admin, [readers[0]], { name: 'Early start', clustering_id: parent });
  await page.keyboard.press('w');
  await page.getByText('Dropped, 1 of 3').waitFor();
  await page.getByText('correlation −1.00 (padded −1.00): not enough to join').waitFor();
  await page.getByLabel('Reason').fill('Phase reversal');
  await page.keyboard.press('Enter');
  await page.keyboard.press('u');
  await heading(page, 'Cluster 3: 2 scorers, kept').waitFor();
  await page.getByText('Dropped: settled, 1 left').waitFor();
  await page.getByText(`already classifies clustering ${parent}, an earlier version`).waitFor();
  await page.getByRole('img', { name: 'The two waveforms' }).waitFor();
  await assertAccessible(page, 'a corrected cluster');
  await page.keyboard.press('e');
  await heading(page, 'Cluster 3: 2 scorers, excluded').waitFor();

  await page.reload();
  await page.getByText('2 unsaved corrections').waitFor();
  assert.ok(await page.getByRole('slider', { name: 'Delta' }).isDisabled());
  assert.ok(await page.getByLabel('Clustering shown').isDisabled());
  await button(page, 'Undo').click();
  await heading(page, 'Cluster 3: 2 scorers, kept').waitFor();
  await button(page, 'Save as a new version').click();
  await link(page, 'Create a classification trial').waitFor();
  const { id, parent_id, edits, summary } = (await saved()).at(-1);
  assert.deepEqual([parent_id, edits, summary.kept], [parent, 1, 3]);
  await button(page, 'History').click();
  const history = await region(page, 'History').textContent();
  assert.match(history, new RegExp(`^Merged 2 clusters.*Phase reversal.*clustering ${id}$`));

  await button(page, 'Summary…').click();
  await page.getByText('F between scorers').waitFor();
  assert.deepEqual(
    await rowsOf(page, 'By scorer').then((rows) => rows.map((row) => row.slice(0, 4))),
    [
      ['reader1', '3', '3', '2.00'],
      ['reader2', '3', '4', '1.75'],
    ],
  );
  await assertAccessible(page, 'the summary');
});

test('the summary puts reader 2 before reader 10, and says when the sign parted none', async () => {
  const other = await openTrial(server.admin, [readers[0]]);
  const box = { recording_id: other.recordings[0], start: 1, duration: 0.4, channel: 'F7-T3' };
  await importMarks(
    server.admin,
    other,
    ['old10', 'old2'].map((scorer) => ({ scorer, ...box })),
  );
  const own = await browser.signIn(server, server.admin);
  await own.goto(`/#${other.path}/clusters`);
  await own.getByText('No marks were kept apart by their sign alone.').waitFor();
  await button(own, 'Summary…').click();
  const names = (await rowsOf(own, 'By scorer')).map(([name]) => name);
  assert.deepEqual(names, ['old2', 'old10', 'reader1']);
});
