// A coordinator's way with one trial: set-up, preview, progress, changes, and its end.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startServer } from '../support/server.js';
import { addDataset, addTrial, clip, query } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import {
  becomes,
  button,
  goToStep,
  heading,
  idInAddress,
  link,
  openTrial,
  region,
  rowsOf,
  tab,
  termsOf,
} from './pages.js';
import { drawnPage } from './reading.js';

let server, browser, page, readers, dataset, path;
before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  readers = await Promise.all(['reader1', 'reader2'].map((name) => server.addUser(name)));
  dataset = await addDataset(
    server.admin,
    Array.from({ length: 6 }, () => clip({ seconds: 10 })),
  );
  page = await browser.signIn(server, server.admin);
});
after(() => browser.close().finally(() => server.stop()));

/** Makes the page ask for the progress now, as coming back to its tab does. */
const returnToTab = () =>
  page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));

test('the steps make a draft, with a summary of the work, and the same form edits it', async () => {
  await page.goto('/#/trials/new');
  await button(page, 'Next').click();
  await page
    .getByRole('alert')
    .getByText(/^Name: /)
    .waitFor();
  await page.getByLabel('Name', { exact: true }).fill('Severity');
  await page.getByRole('radio', { name: 'Classify recordings' }).check();
  await goToStep(page, 'Question');
  await page.getByLabel('Start from').selectOption('Scale: how abnormal it is');
  await page.getByLabel('Key of class 4').selectOption('1');
  await assertAccessible(page, 'the classes');
  await goToStep(page, 'Readers');
  for (const name of ['reader1', 'reader2', 'admin'])
    await page.getByRole('checkbox', { name }).check();
  await page.getByRole('radio', { name: 'A set number' }).check();
  assert.deepEqual(await termsOf(region(page, 'Each reader gets')), {
    Readers: '3',
    'To classify': 'about 4 items',
    EEG: 'about 40 s',
    'Each pair shares': 'about 2 items',
  });
  await button(page, 'Create draft').click();
  await heading(page, 'Ready to open').waitFor();
  path = `/trials/${idInAddress(page)}`;
  const made = await server.admin.get(path);
  assert.deepEqual(
    [made.ordered, made.readers_per_recording, made.class_styles.map(({ key }) => key).join('')],
    [true, 2, '4231'],
  );

  await link(page, 'Edit').click();
  await goToStep(page, 'Question');
  await page.getByLabel('Instructions').fill('Judge the background.');
  await button(page, 'Save changes').click();
  await heading(page, 'Ready to open').waitFor();
  assert.deepEqual(await server.admin.get(path), {
    ...made,
    instructions: 'Judge the background.',
  });
});

test('a preview is the real screen, and sends nothing', async () => {
  const marking = await addTrial(server.admin, [], { dataset, name: 'Marking' });
  const writes = [];
  const note = (request) => request.method() !== 'GET' && writes.push(request.url());
  page.on('request', note);
  await link(page, 'Preview as a scorer').click();
  await page.locator('[data-item]').waitFor();
  await page.keyboard.press('1');
  await page.getByText('Last answer: severe').waitFor();
  await page.getByText('1 of 4 recordings').waitFor();
  await page.goto(`/#${marking.path}/mark?preview`);
  await page.getByText('0 of 6 recordings done').waitFor();
  await drawnPage(page);
  await page.getByRole('button', { name: /^Done/ }).click();
  await page.getByText('1 of 6 recordings done').waitFor();
  await link(page, 'Leave the preview').click();
  await heading(page, 'Assign scorers').waitFor();
  assert.equal(await page.getByRole('complementary', { name: 'Preview' }).count(), 0);
  page.off('request', note);
  assert.deepEqual([writes, query(server, 'SELECT name FROM preferences')], [[], []]);
  const waiting = await page.evaluate(() => Object.keys(localStorage));
  assert.deepEqual(
    waiting.filter((key) => /place|visit/.test(key)),
    [],
  );
});

test('progress follows the scorers, and the home page says what is left', async () => {
  await page.goto(`/#${path}`);
  await openTrial(page);
  const answerTwo = async (who) => {
    for (const { id } of (await who.list(`${path}/items`)).slice(0, 2)) {
      await who.put(`${path}/items/${id}/classification`, { class: 'mild', reading_ms: 90_000 });
    }
  };
  await answerTwo(readers[0]);
  await returnToTab();
  await page.getByRole('img', { name: 'reader1: 2 of 4 recordings done' }).waitFor();
  assert.deepEqual((await rowsOf(page, 'Scorers'))[1].slice(0, 5), [
    'reader1',
    '2 of 4 recordings',
    'Not finished',
    '3 min',
    'about 3 min',
  ]);
  await page.getByRole('group', { name: 'Scorers by recordings' }).press('ArrowRight');
  await page.getByText(`admin, recording ${dataset.recordings[0]}: not `).waitFor();
  await assertAccessible(page, 'the progress');

  await tab(page, 'Home').click();
  await page.getByText('4 recordings left. Once you have done a few').waitFor();
  await answerTwo(server.admin);
  await page.reload();
  await page.getByText('2 recordings left: about 3 min at your pace.').waitFor();
});

test('work is handed over and added; the trial is archived, found again and deleted', async () => {
  await server.admin.post(`/datasets/${dataset.id}/recordings`, clip({ seconds: 10 }));
  await page.goto(`/#${path}`);
  await button(page, 'Take off reader2').click();
  await button(page, 'Take off').click();
  await page.getByText('Taken off').waitFor();
  await button(page, 'Add recordings').click();
  await page.getByLabel('Dataset').selectOption('Clips');
  await page.getByText('1 recording not in the trial yet').waitFor();
  await button(page, 'Add').click();
  await page.getByRole('img', { name: 'reader1: 2 of 7 recordings done' }).waitFor();

  await button(page, 'Archive').click();
  await button(page, 'Archive it').click();
  await heading(page, 'The trial is archived').waitFor();
  await tab(page, 'Trials').click();
  await page.getByRole('searchbox').fill('SEVER');
  await page.getByText('0 trials, and 1 more in the archive').waitFor();
  await page.getByLabel('Archive').selectOption('Archived');
  await link(page, 'Severity').click();
  await button(page, 'Delete trial').click();
  await page.getByText('“Severity” will be gone for good, with 4 answers.').waitFor();
  await button(page, 'Delete').click();
  await becomes(async () => (await rowsOf(page, 'Trials')).map(([name]) => name), ['Marking']);
});
