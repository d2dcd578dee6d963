// Cutting clips on a recording's page, and from a table.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { buildEdf } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { assertNear } from '../support/study.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, link, rowsOf } from './pages.js';

let server, browser, page, dataset, night;
before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  dataset = await server.admin.post('/datasets', { name: 'Nights' });
  const path = `/datasets/${dataset.id}/recordings?name=night.edf`;
  night = await server.admin.post(path, buildEdf({ seconds: 40 }));
  page = await browser.signIn(server, server.admin);
});
after(() => browser.close().finally(() => server.stop()));

const clips = () => server.admin.list(`/recordings/${night.id}/clips`);
const drawn = (start) => page.locator(`.viewer[data-state=drawn][data-start="${start}"]`).waitFor();

test('clips are cut from the page in view, a drag or typed times, without leaving', async () => {
  await page.goto(`/#/recordings/${night.id}`);
  await drawn(0);
  await button(page, 'Clips').click();
  await button(page, 'List 0 clips').waitFor();
  const bar = page.getByRole('form', { name: 'Clips' });
  const cut = async (total) => {
    await button(bar, 'Cut').click();
    await bar.getByRole('status').getByRole('link').waitFor();
    await button(page, `List ${total}`).waitFor();
  };
  await page.keyboard.press('PageDown');
  await becomes(() => bar.getByLabel('Start').inputValue(), '0:10');
  await cut('1 clip');

  const plot = await page.locator('.viewer canvas').first().boundingBox();
  await page.mouse.move(plot.x + plot.width * 0.2, plot.y + 200);
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width * 0.5, plot.y + 200, { steps: 3 });
  await page.mouse.up();
  await bar.getByLabel('Name').fill('dragged');
  await cut('2 clips');
  const [first, dragged] = await clips();
  assert.deepEqual([first.start, first.duration, dragged.name], [10, 10, 'dragged']);
  assertNear(dragged.start, 12, 0.05);
  assertNear(dragged.duration, 3, 0.05);

  await bar.getByLabel('Start').fill('0:38,5');
  await button(bar, 'Cut').click();
  await bar.getByText('leaves the recording').waitFor();
  await assertAccessible(page, 'cutting a clip');
  await bar.getByLabel('Seconds').fill('1,5');
  await cut('3 clips');
  assert.equal((await server.admin.list('/datasets')).at(-1).recordings, 3);

  await button(page, 'List 3 clips').click();
  await link(page.getByRole('dialog'), 'night_38.5s-40s.edf').click();
  await link(page, 'Cut from a longer recording at 0:38.5').click();
  await drawn(30);
});

test('a table is cut after a preview that shows its faults', async () => {
  await page.goto(`/#/datasets/${dataset.id}`);
  await button(page, 'Clips from a table').click();
  const dialog = page.getByRole('dialog');
  const choose = (text) =>
    dialog
      .getByLabel('Table of times')
      .setInputFiles({ name: 'times.csv', mimeType: 'text/csv', buffer: Buffer.from(text) });
  await choose('recording,start,duration\nnight,1,2\nday,1,2\n');
  await dialog.getByText('Row 3, column 1').waitFor();
  assert.equal(await dialog.getByRole('button', { name: /^Cut/ }).count(), 0);
  await assertAccessible(page, 'clips from a table');

  await dialog.getByLabel('Seconds').fill('4');
  await choose('recording,centre\nnight,5\nnight,25\n');
  await button(dialog, 'Cut 2 clips').waitFor();
  assert.deepEqual((await rowsOf(dialog, 'Clips to cut'))[1].slice(2), ['night.edf', '0:23', '4']);
  await button(dialog, 'Cut 2 clips').click();
  await link(page, 'night_23s-27s.edf').waitFor();
});
