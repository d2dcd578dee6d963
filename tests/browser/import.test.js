import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before, test } from 'node:test';
import { scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, clip, openTrial } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import {
  becomes,
  button,
  chooseFiles,
  createDraft,
  heading,
  link,
  region,
  rowsOf,
} from './pages.js';
import { openTab, pointsOnly } from './report.js';
import { classifyAll } from './reading.js';

let server, browser, page, trialId;
before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  const { id } = await addDataset(server.admin, [clip()], 'sub-1_eeg.edf');
  await server.admin.post(`/datasets/${id}/recordings?name=sub-2_eeg.edf`, clip());
  page = await browser.signIn(server, server.admin);
});
after(async () => {
  await browser.close();
  await server.stop();
});

function folderOf(files) {
  const folder = join(scratch(), 'study');
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

test('an old study goes from its files to a report, with no reader here', async () => {
  await page.goto('/#/trials/new');
  trialId = await createDraft(page, { name: 'Old study', task: 'Mark and classify' });
  await link(page, 'Import marks').click();
  const header = 'onset\tduration\ttrial_type\n';
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Choose a folder').click(),
  ]);
  await chooser.setFiles(
    folderOf({
      'dataset_description.json': '{}',
      'participants.tsv': 'participant_id\nsub-1\n',
      'sub-1/eeg/sub-1_events.tsv': `${header}1\t0\t<b>spsw</b>\n5\t0.5\tnormal\n9\t1\tnote\n`,
      'sub-2/eeg/second_events.tsv': `${header}2\t0.5\tartifact\n`,
    }),
  );
  await page.getByLabel('Scorer’s name').fill('old1');
  await page.getByText('3 errors').waitFor();
  assert.match(await page.getByLabel('Errors').textContent(), /row 2, column 3.*<b>spsw<\/b>/);
  assert.ok(await button(page, 'Import').isDisabled());
  await assertAccessible(page, 'a preview with faults');
  await page.getByLabel('Class of <b>spsw</b>').selectOption('epileptiform');
  await page.getByLabel('Class of note').selectOption('Leave out');
  await page.getByLabel(/Recording of .*second/).selectOption('sub-2_eeg.edf');
  await page.getByText('3 marks by “old1”, who read 2 recordings. 1 mark left out.').waitFor();
  await button(page, 'Import').click();

  await button(page, 'Import more').click();
  await assertAccessible(page, 'choosing files');
  const table = 'file;start;duration;class\nsub-1;1,02;0;epileptiform\nsub-2;2;0,5;artifact\n';
  const buffer = Buffer.from(`\ufeff${table}`, 'utf16le');
  await chooseFiles(page, { name: 'marks.csv', mimeType: 'text/csv', buffer });
  await page.getByLabel('Scorer’s name').fill('old2');
  await page.getByText('2 marks by “old2”').waitFor();
  await button(page, 'Import').click();
  await link(page, 'See the report').click();
  await openTab(page, 'Pairs');
  const [pair] = pointsOnly(await rowsOf(page, 'F by edge'));
  assert.deepEqual(pair.slice(0, 8), [
    'old1 Imported',
    'old2 Imported',
    '2',
    '3',
    '2',
    '0.667',
    '1.000',
    '0.800',
  ]);
  await page.getByText('for want of one waveform: 3 marks by old1, 2 marks by old2').waitFor();
});

test('marks without a channel or a duration are clustered and classified', async () => {
  await link(page, '← Trial').click();
  await button(page, 'Open trial').click();
  await link(page, 'Clusters').click();
  await button(page, 'Save clustering').click();
  await link(page, 'Create a classification trial').waitFor();
  await button(page, 'Next cluster').click();
  const marks = await rowsOf(region(page, 'Selected cluster'), 'Marks');
  assert.deepEqual(marks.map(([scorer, channel]) => [scorer, channel]).sort(), [
    ['old1', 'No channel'],
    ['old2', 'No channel'],
  ]);

  const [saved] = await server.admin.list(`/trials/${trialId}/clusterings`);
  const reader = await server.addUser('reader1');
  const trial = await openTrial(server.admin, [reader], { clustering_id: saved.id });
  const own = await browser.signIn(server, reader);
  await own.goto(`/#${trial.path}/classify`);
  await classifyAll(own, () => '2');
  await becomes(async () => (await reader.get(trial.path)).progress, { done: 2, total: 2 });
});

test('the trial’s page lists imports, and removes one', async () => {
  await page.goto(`/#/trials/${trialId}`);
  await heading(page, 'All marks here are imported').waitFor();
  assert.deepEqual(await rowsOf(page, 'Imported marks'), [
    ['old1 Imported', 'BIDS events', '2', '3', 'Remove'],
    ['old2 Imported', 'Table', '2', '2', 'Remove'],
  ]);
  await assertAccessible(page, 'a trial with imports');
  await button(page, 'Remove old1').click();
  await button(page.getByRole('dialog'), 'Remove').click();
  await becomes(async () => (await rowsOf(page, 'Imported marks')).length, 1);
});
