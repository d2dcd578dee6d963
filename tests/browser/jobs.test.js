// A sweep from the button to the trial, and the jobs page.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { ENDLESS, spikyFile, startJobServer } from '../support/jobs.js';
import { addDataset, addTrial } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, idInAddress, link, region, rowsOf, tab } from './pages.js';
import { clickAt, drawnPage, press } from './reading.js';

const NAME = '<b>clip.edf';

let server, browser, page, dataset, trial;
before(async () => {
  [server, browser] = await Promise.all([startJobServer({ workers: 1 }), launchBrowser()]);
  dataset = await addDataset(server.admin, [spikyFile(60), spikyFile(20), spikyFile(5)], NAME);
  trial = await addTrial(server.admin, [], { dataset, mode: 'annotate_classify' });
  page = await browser.signIn(server, server.admin);
});
after(() => browser.close().finally(() => server.stop()));

const listed = () => page.getByRole('list', { name: 'Events' }).getByRole('button');
const shows = ({ id }) => page.waitForURL(new RegExp(`event=${id}$`));

test('a recording is swept, and its events are stepped through and taken away', async () => {
  await page.goto(`/#/recordings/${dataset.recordings[0]}`);
  await button(page, 'Sweep').click();
  await page.getByRole('radio', { name: 'One sliding window' }).check();
  await button(page, 'Start the sweep').click();
  await page.getByRole('img', { name: /over the scalp.*largest at/ }).waitFor();
  await page.getByRole('img', { name: /waveform/ }).waitFor();
  assert.equal(await page.getByRole('heading').textContent(), `Sweep of ${NAME}`);
  const { settings, result } = await server.admin.get(`/jobs/${idInAddress(page)}`);
  const { events } = result;
  assert.equal(settings.preset, 'sliding');
  assert.equal(await listed().count(), events.length);
  await assertAccessible(page, 'a sweep');

  const { start, seconds } = await press(page, 'n');
  await shows(events[1]);
  assert.ok(start < events[1].peak && events[1].peak < start + seconds);
  await press(page, 'Home');
  await clickAt(page, events[0].channel, events[0].start + events[0].duration / 2);
  await shows(events[0]);

  const ranked = [...events].sort((a, b) => b.score - a.score);
  await page.getByLabel('Sort by').selectOption('Score');
  await shows(ranked[0]);
  await page.getByLabel('Lowest score').fill(`${ranked[1].score}`);
  await page.keyboard.press('Enter');
  assert.equal(await listed().count(), 2);
  await press(page, 'n');
  await shows(ranked[1]);
  await page.keyboard.press('n');
  await page.getByText('This is the end of the list.').waitFor();

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    link(page, 'Download events').click(),
  ]);
  assert.equal(
    readFileSync(await download.path(), 'utf8')
      .trim()
      .split('\n').length,
    1 + 2,
  );

  await button(page, 'Enter as a scorer').click();
  await page.getByText('Sweep gets 2 marks on 1 recording.').waitFor();
  await button(page, 'Enter the trial').click();
  assert.deepEqual(await rowsOf(page, 'Imported marks'), [
    ['Sweep Detector', 'Sweeps', '1', '2', 'Remove'],
  ]);
  const marks = await server.admin.list(`${trial.path}/annotations`);
  assert.deepEqual(
    marks.map((mark) => mark.class),
    ['epileptiform', 'epileptiform'],
  );

  await page.goBack();
  const back = await drawnPage(page);
  assert.ok(back.start < ranked[1].peak && ranked[1].peak < back.start + back.seconds);
});

test("a dataset's sweeps enter a trial together", async () => {
  await page.goto(`/#/datasets/${dataset.id}`);
  await button(page, 'Sweep').click();
  await page.getByRole('radio', { name: 'One sliding window' }).check();
  await page.getByText('Settings', { exact: true }).click();
  await page.getByLabel('Overlap').fill('2');
  await button(page, 'Start the sweeps').click();
  await page
    .getByRole('alert')
    .getByText(/overlap/)
    .waitFor();
  await page.getByLabel('Overlap').fill('');
  await button(page, 'Start the sweeps').click();
  await page.getByText('Started 1 sweep. 1 recording had this sweep already.').waitFor();
  await page.getByText(`1 recording cannot be swept:${NAME}: The shortest window`).waitFor();
  await link(page, 'See the jobs').click();
  await becomes(async () => (await rowsOf(page, 'Ended')).map((row) => row[1]), ['Done', 'Done']);

  await page.goto(`/#${trial.path}`);
  await button(page, 'Enter sweeps').click();
  await page.getByText(/on 2 recordings, in place of 2 earlier ones/).waitFor();
  await button(page, 'Enter the trial').click();
  await becomes(async () => (await rowsOf(page, 'Imported marks'))[0][2], '2');
});

test('the jobs page follows a job, and cancels, retries and deletes it', async () => {
  const [recording] = (await addDataset(server.admin, [spikyFile(600)])).recordings;
  const { id } = await server.admin.post(`/recordings/${recording}/sweeps`, ENDLESS);
  await tab(page, 'Jobs').click();
  const underWay = region(page, 'Under way');
  const cancel = await button(page, `Cancel job ${id}`).elementHandle();
  await cancel.focus();
  await underWay.getByText(/%, about .* left/).waitFor();
  await assertAccessible(page, 'jobs');
  assert.ok(await cancel.evaluate((element) => element === document.activeElement));
  await page.keyboard.press('Enter');
  await underWay.getByText('Nothing is under way.').waitFor();

  await region(page, 'Ended').getByRole('link', { name: 'Sweep of clip.edf' }).click();
  await region(page, `Job ${id}`).getByRole('button', { name: 'Retry' }).click();
  await button(page, `Cancel job ${id}`).click();
  await button(page, `Delete job ${id}`).click();
  await button(page, 'Delete it').click();
  assert.equal((await rowsOf(page, 'Ended')).length, 2);
});
