// Choosing an export, seeing what it cannot hold, and downloading it.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { unzip } from '../support/exports.js';
import { startServer } from '../support/server.js';
import { clip, finish, mark, openTrial } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, region, termsOf } from './pages.js';

const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
after(() => Promise.all([browser.close(), server.stop()]));
const [reader, idle] = [await server.addUser('reader1'), await server.addUser('reader2')];
const trial = await openTrial(server.admin, [reader, idle], { files: [clip(), clip()] });
await mark(reader, trial, { note: 'Sharp' });
await finish(reader, trial);
const page = await browser.signIn(server, server.admin);
await page.goto(`/#${trial.path}/export`);
const offered = async () => (await termsOf(region(page, 'What you get'))).File;
const isDownload = (url) => url.pathname.endsWith('/export') && !url.searchParams.has('preview');

test('the losses show before the download, which shows its wait', async () => {
  await becomes(offered, `trial-${trial.id}-csv.zip`);
  await page.getByRole('radio', { name: 'Temple' }).check();
  await becomes(offered, `trial-${trial.id}-temple.zip`);
  assert.match(
    await page.getByRole('list', { name: 'What it cannot hold' }).textContent(),
    /note/i,
  );
  await page.getByRole('radio', { name: 'Sharing' }).check();
  await becomes(offered, `trial-${trial.id}-bids.zip`);

  const held = new Promise((resolve) => page.route(isDownload, resolve, { times: 1 }));
  await button(page, 'Download').click();
  await page.getByText('The server is writing the files').waitFor();
  await assertAccessible(page, 'export');
  const [saved] = await Promise.all([page.waitForEvent('download'), (await held).continue()]);
  assert.equal(saved.suggestedFilename(), `trial-${trial.id}-bids.zip`);
  assert.ok((await unzip(await saved.path())).names.includes('dataset_description.json'));
  await page.getByText('is in your downloads').waitFor();
});

test('a failure is said, and what cannot be had is not offered', async () => {
  const json = { error: { code: 'disk_full', message: 'The disk is too full.' } };
  await page.route(isDownload, (route) => route.fulfill({ status: 500, json }), { times: 1 });
  await button(page, 'Download').click();
  assert.equal(await page.getByRole('alert').textContent(), json.error.message);

  await page.getByRole('radio', { name: 'MNE' }).check();
  assert.ok(await page.getByRole('checkbox', { name: 'Stored channel names' }).isChecked());
  await page.getByLabel('Scorer', { exact: true }).selectOption('reader2');
  await page.getByLabel('Recording', { exact: true }).selectOption({ index: 1 });
  await page.getByText('reader2 has not read this recording.').waitFor();
  assert.ok(await button(page, 'Download').isDisabled());
});
