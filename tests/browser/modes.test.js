// The two modes that need no second trial, from the new-trial form to their reports.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { launchBrowser } from './browser.js';
import * as pages from './pages.js';
import * as reading from './reading.js';
import { chartTable, forestValues, openTab, pointsOnly } from './report.js';

const { button, link, rowsOf } = pages;
const READERS = ['reader1', 'reader2'];
let server, browser, admin;
const readers = [];
const recordings = [];

async function addDataset(name, lengths) {
  const { id } = await server.admin.post('/datasets', { name });
  for (const seconds of lengths) {
    const bytes = buildEdf({ seconds, signals: scalpSignals({ rate: 200 }) });
    recordings.push((await server.admin.post(`/datasets/${id}/recordings`, bytes)).id);
  }
}

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  await addDataset('Short clips', [2, 3, 4]);
  await addDataset('One page', [10]);
  admin = await browser.signIn(server, server.admin);
  for (const name of READERS)
    readers.push(await browser.signIn(server, await server.addUser(name)));
});
after(() => Promise.all([browser.close(), server.stop()]));

const fleissIn = async (name = 'Agreement among all scorers') =>
  (await forestValues(admin, name))['Fleiss’ kappa'];

test('marking and classifying at once gives F, and kappa with and without "not marked"', async () => {
  await admin.goto('/#/trials/new');
  const draft = { name: 'Both', task: 'Mark and classify', ticks: ['One page', ...READERS] };
  await pages.createDraft(admin, draft);
  await pages.openTrial(admin);
  // Events at 1, 3, 5 and 7 s. The keys are artifact, normal and epileptiform.
  const keys = ['3311', '321'];
  for (const [reader, page] of readers.entries()) {
    await pages.startScoring(page, 'Both');
    await reading.markAll(page, () =>
      [...keys[reader]].map((key, i) => ({
        channel: 'C3-P3',
        start: 1 + 2 * i,
        duration: 0.5,
        key,
      })),
    );
  }

  await link(admin, 'Report').click();
  await openTab(admin, 'Pairs');
  const [pair] = pointsOnly(await rowsOf(admin, 'F by edge'));
  assert.deepEqual(pair.slice(0, 8), [
    'reader1',
    'reader2',
    '1',
    '4',
    '3',
    '0.750',
    '1.000',
    '0.857',
  ]);
  await openTab(admin, 'Overview');
  // Two of three agree; chance is (3² + 2² + 1²) / 6², so kappa is 10/22.
  assert.equal(await fleissIn(), '0.455 moderate');
  // With the fourth event, two of four agree; chance is (3² + 3² + 1² + 1²) / 8²: 12/44.
  assert.equal(await fleissIn('Agreement with “not marked” as a class'), '0.273 fair');

  await admin.goBack();
  await link(admin, 'Clusters').click();
  await admin.getByLabel('Least scorers').fill('1');
  await button(admin, 'Save clustering').click();
  await link(admin, 'Create a classification trial').waitFor();
  await admin.goBack();
  await link(admin, 'Report').click();
  await admin.getByLabel('Events from').selectOption({ index: 1 });
  // Now the fourth event is kept, and its one vote moves chance to (3² + 4² + 1²) / 8²: 25/57.
  await pages.becomes(() => fleissIn(), '0.439 moderate');
});

test('classifying whole recordings gives kappa over the trial’s own classes', async () => {
  await admin.goto('/#/trials/new');
  await pages.createDraft(admin, {
    name: 'Whole',
    task: 'Classify recordings',
    ticks: ['Short clips', 'One page', ...READERS],
    classes: [' abnormal ', 'normal'],
  });
  await pages.openTrial(admin);
  await link(admin, 'Report').click();
  await admin.getByText('No recording has a class yet.').waitFor();
  await admin.getByText('Not finished: reader1, reader2.').waitFor();

  const keys = ['1122', '1222'];
  for (const [reader, page] of readers.entries()) {
    await pages.startScoring(page, 'Whole');
    await reading.classifyAll(page, async () => {
      const { recording } = await reading.drawnPage(page);
      return keys[reader][recordings.indexOf(recording)];
    });
  }
  await admin.reload();
  // Three of four agree. Chance is 1/2 for Cohen, and (3² + 5²) / 8² for Fleiss: 14/30.
  assert.equal(await fleissIn(), '0.467 moderate');
  await openTab(admin, 'Pairs');
  assert.deepEqual(pointsOnly(await chartTable(admin, 'Cohen’s kappa by pair')), [
    ['reader2, reader1', '0.500'],
  ]);
  await openTab(admin, 'Classes');
  assert.deepEqual(await chartTable(admin, 'Answers by class'), [
    ['reader1', '2', '2', '4'],
    ['reader2', '1', '3', '4'],
  ]);
});
