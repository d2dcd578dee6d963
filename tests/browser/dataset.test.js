// A dataset's page and a recording's: details, tables, annotations, erasing and removing.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before, test } from 'node:test';
import { buildEdf } from '../support/edf.js';
import { scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, clip, openTrial } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, chooseFiles, createDataset, heading, link, rowsOf } from './pages.js';

const file = (name, bytes) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(bytes) });
const brief = (options) => clip({ seconds: 2, ...options });
let server, browser, page, path, dialog;
const stored = async (key) => (await server.admin.list(`${path}/recordings`)).map((r) => r[key]);

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  page = await browser.signIn(server, server.admin);
  dialog = page.getByRole('dialog').last();
  path = `/datasets/${await createDataset(page, 'Study')}`;
});
after(() => Promise.all([browser.close(), server.stop()]));

/** As a file manager drops it. */
async function dropFolder(files) {
  const folder = join(scratch(), 'bids');
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
  }
  const { x, y } = await page.locator('.drop-zone').boundingBox();
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: x + 20, y: y + 20, data });
  }
}

test('a dropped folder is uploaded, and its participants.tsv leads to a preview', async () => {
  const annotations = [
    { start: 1, text: 'Eyes shut' },
    { start: 2, text: 'Eyes shut' },
    { start: 3, text: 'Mr Other' },
    { start: 35, text: '<i>Mrs Rare</i>' },
  ];
  await dropFolder({
    'sub-01/sub-01_eeg.edf': clip({ annotations, seconds: 45 }),
    'sub-01/night.edf': brief(),
    'sub-02/night.edf': brief(),
    'participants.tsv': 'participant_id\tage\tsex\nsub-01\t6 months\tF\nsub-02\told\tM\n',
    README: 'Not for upload.',
  });
  await page.getByText(/^3 of 4 files stored.* 1 waiting for you/).waitFor();
  await button(page, 'Preview details').click();
  assert.match(await dialog.getByRole('alert').textContent(), /Row 3, column 2 \(B\): 'old'/);
  assert.equal(await dialog.getByRole('button', { name: /^Change/ }).count(), 0);
  await assertAccessible(page, 'details from a table');

  const mended = 'participant_id\tage\tsex\nsub-01\t6 months\tF\nsub-02\t89+\tM\n';
  await dialog.getByLabel('Table').setInputFiles(file('participants.tsv', mended));
  await dialog.getByLabel('Patient prefix').fill('A-');
  await dialog.getByText('patient A-sub-02').waitFor();
  assert.deepEqual(await stored('patient'), [null, null, null]);
  await button(dialog, 'Change 3 recordings').click();
  await becomes(
    async () => (await rowsOf(page, 'Recordings')).map((row) => row.slice(0, 4)),
    [
      ['bids/sub-01/night.edf  1 warning', 'A-sub-01', '6 months', 'sex=F'],
      ['sub-01_eeg.edf  1 warning', 'A-sub-01', '6 months', 'sex=F'],
      ['bids/sub-02/night.edf  1 warning', 'A-sub-02', '90 years or over', 'sex=M'],
    ],
  );
});

test('editing many changes only what was touched', async () => {
  await page.getByLabel('Search the recordings').fill('night');
  await page.getByLabel('Choose all that match').check();
  await assertAccessible(page, 'a dataset');
  await button(page, 'Edit chosen').click();
  await dialog.getByLabel('State', { exact: true }).fill('asleep');
  await dialog.getByLabel('Labels').fill('no equals sign');
  await button(dialog, 'Save').click();
  assert.match(await dialog.getByRole('alert').textContent(), /name=value/);
  await assertAccessible(page, 'the form of details');
  await dialog.getByLabel('Labels').fill('site = A');
  await button(dialog, 'Save').click();
  await becomes(() => stored('state'), ['asleep', 'asleep', null]);
  assert.deepEqual(await stored('age_months'), [6, 1080, 6]);
  assert.deepEqual((await stored('labels'))[1], { sex: 'M', site: 'A' });
  await page.getByLabel('Search the recordings').fill('');
});

test('a broken upload is tried again, and annotations alone find their recording', async () => {
  await page.route('**/recordings?name=*', (route) => route.abort(), { times: 1 });
  const stages = buildEdf({ signals: [], annotations: [{ start: 5, text: 'Stage N2' }] });
  await chooseFiles(page, [file('sub-01_stages.edf', stages)]);
  await button(page, 'Try again').click();
  await button(page, 'Add to a recording').click();
  await button(dialog, 'Add them').click();
  await page.getByText('1 annotation added.').first().waitFor();
});

test('texts are reviewed and erased, for a dataset and beside the EEG', async () => {
  await button(page, 'Review annotation texts').click();
  const texts = async () => (await rowsOf(dialog, 'Texts')).map(([text]) => text);
  assert.deepEqual(await texts(), ['<i>Mrs Rare</i>', 'Mr Other', 'Stage N2', 'Eyes shut']);
  await assertAccessible(page, 'the review of texts');
  for (const search of ['other', 'stage']) {
    await dialog.getByLabel('Search the texts').fill(search);
    await dialog.getByLabel('Choose all that match').check();
  }
  await button(dialog, 'Erase chosen').click();
  await button(dialog, 'Erase').click();
  await page.getByText('2 annotations erased.').waitFor();
  await button(dialog, 'Close').click();

  await link(page, 'sub-01_eeg.edf').click();
  await page.locator('.viewer[data-state=drawn]').waitFor();
  await button(page, 'Annotations').click();
  await page.getByRole('button', { name: /^<i>Mrs Rare/ }).click();
  await page.locator('.viewer[data-state=drawn][data-start="30"]').waitFor();
  await assertAccessible(page, 'a recording');
  await button(page, 'Details').click();
  await dialog.getByLabel('Labels').fill('');
  await dialog.getByLabel('File name').fill('first.edf');
  await button(dialog, 'Save').click();
  await heading(page, 'first.edf').waitFor();
  await page.locator('.viewer[data-state=drawn][data-start="30"]').waitFor();
  assert.deepEqual((await stored('labels'))[2], {});
  await page.getByLabel('Choose <i>Mrs Rare').check();
  await button(page, 'Erase chosen').click();
  await button(dialog, 'Erase').click();
  await page.getByText('1 annotation erased.').waitFor();
  const left = await server.admin.list(`${path}/texts`);
  assert.deepEqual([left.length, left[0].text], [1, 'Eyes shut']);
});

test('a recording is removed, and the dataset renamed and deleted', async () => {
  await page.goto(`/#${path}`);
  await page.getByLabel('Choose first.edf').check();
  await button(page, 'Remove chosen').click();
  await button(dialog, 'Remove').click();
  await page.getByText('2 recordings · 2 patients').waitFor();
  await button(page, 'Rename').click();
  await dialog.getByLabel('Name').fill('Renamed');
  await button(dialog, 'Save').click();
  await heading(page, 'Renamed').waitFor();
  await button(page, 'Delete').click();
  await button(dialog, 'Delete it').click();
  await page.getByText('No datasets yet.').waitFor();
});

test('a scorer is shown the age and state, unless the trial hides them', async () => {
  const reader = await server.addUser('reader1');
  const desk = await browser.signIn(server, reader);
  for (const hide_age_and_state of [false, true]) {
    const dataset = await addDataset(server.admin, [brief()], 'Telltale.edf');
    const details = { patient: 'Telltale', age: 7, state: 'asleep', labels: { a: 'Telltale' } };
    await server.admin.ok('PATCH', `/recordings/${dataset.recordings[0]}`, details);
    const trial = await openTrial(server.admin, [reader], { dataset, hide_age_and_state });
    await desk.goto(`/#${trial.path}/mark`);
    await desk.locator(`[data-state=drawn][data-recording="${dataset.recordings[0]}"]`).waitFor();
    const shown = (await desk.locator('body').innerText()).match(/7 years|asleep|Telltale/g);
    assert.deepEqual(shown, hide_age_and_state ? null : ['7 years', 'asleep']);
  }
});
