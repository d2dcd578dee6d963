// Setting up what a trial asks and allows, and seeing what its scorers flagged.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { startServer } from '../support/server.js';
import { mark, openTrial } from '../support/study.js';
import { launchBrowser } from './browser.js';
import * as pages from './pages.js';
import { drawnPage } from './reading.js';

let server, browser;
before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
});
after(() => browser.close().finally(() => server.stop()));

test("a trial's questions and limits go from the form to its page, and flags come back", async () => {
  const reader = await server.addUser('reader1');
  const marking = await openTrial(server.admin, [reader]);
  for (const start of [13, 15]) await mark(reader, marking, { start });
  const clustering = await server.admin.post(`${marking.path}/clusterings`, { min_scorers: 1 });
  await server.admin.post(`${marking.path}/close`);

  const page = await browser.signIn(server, server.admin);
  await page.goto(`/#/trials/new?trial=${marking.id}&clustering=${clustering.id}`);
  await pages.goToStep(page, 'Reading');
  const tick = (group, name) =>
    page.getByRole('group', { name: group }).getByLabel(name, { exact: true }).check();
  await tick('Montage', 'Average');
  await tick('LFF', 'Off');
  await tick('LFF', '1');
  const ticks = ['Confidence', 'The six IFCN criteria', 'The split view', 'Age and state'];
  const id = await pages.createDraft(page, {
    name: 'Strict',
    ticks,
    fields: { 'Practice items': '1' },
  });
  await pages.openTrial(page);
  const trial = await reader.get(`/trials/${id}`);
  assert.deepEqual(trial.display_limits, {
    montage: ['average'],
    lff: [null, 1],
    split_view: false,
  });
  assert.ok(trial.ask_confidence && trial.ask_criteria && trial.hide_age_and_state);
  const settings = await pages.termsOf(pages.region(page, 'Settings').locator('dl'));
  assert.match(settings.Display, /Montage: Average.*LFF \(Hz\): Off, 1.*No split view/);
  assert.equal(settings.Practice, '1 item');

  const [, item] = await reader.list(`/trials/${id}/items`);
  await reader.put(`/trials/${id}/items/${item.id}/classification`, { cannot_read: true });
  await reader.put(`/trials/${id}/items/${item.id}/flag`, { reason: '<i>Loose</i> lead' });
  await pages.button(page, 'Refresh').click();
  await pages.button(page, 'Show 1 flag').click();
  const [[, ...cells]] = await pages.rowsOf(page, 'Flags');
  assert.deepEqual(cells, ['reader1', 'Cannot read', '<i>Loose</i> lead', 'Withdraw']);
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    pages.button(page, 'Download answers (CSV)').click(),
  ]);
  assert.match(readFileSync(await download.path(), 'utf8'), /reader1.*Loose/);
  await page.getByRole('link', { name: /F7-T3 at/ }).click();
  const { start, seconds } = await drawnPage(page);
  assert.ok(start <= item.start && item.start < start + seconds);
});
