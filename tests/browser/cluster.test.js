// The cluster screen: what it shows, and that Save stores just that.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals, sine, TEN_TWENTY } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { launchBrowser } from './browser.js';
import { becomes, button, heading, link, region, rowsOf, termsOf } from './pages.js';

let server, browser, page, trial, recording, readers;

const totals = async () => Object.values(await termsOf(region(page, 'Summary'))).join(' ');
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
  assert.deepEqual(await rowsOf(page, 'Marks'), [
    ['reader1', 'F7-T3', '✕ 1.00'],
    ['reader2', 'F7-T3', 'shared'],
  ]);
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
  await page.getByLabel('Least correlation').fill('7');
  assert.match(await page.getByRole('alert').textContent(), /^Least correlation: /);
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

  const address = page.url();
  page = await browser.signIn(server, await server.addUser('analyst1', 'analyst'));
  await page.goto(address);
  await becomes(totals, '6 5 1');
  assert.equal(await page.getByLabel('Polarity').inputValue(), 'absolute');
  assert.ok(await page.getByLabel('Polarity').isDisabled());
  assert.equal(await link(page, 'Create a classification trial').count(), 0);
});
