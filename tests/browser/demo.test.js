// What a newcomer finds after `make run`.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startDemo } from '../support/server.js';
import { launchBrowser } from './browser.js';
import { link, region, tab, termsOf } from './pages.js';
import { drawnPage } from './reading.js';
import { forestValues } from './report.js';

let server, browser, page, trials;

before(async () => {
  [server, browser] = await Promise.all([startDemo(), launchBrowser()]);
  page = await browser.signIn(server, server.admin);
  trials = await server.admin.list('/trials');
});
after(() => Promise.all([browser.close(), server.stop()]));

const saysSimulated = (scope) => scope.locator('.badge.simulated').first().waitFor();

test('every open trial starts from the home page, and says that it is simulated', async () => {
  const open = trials.filter(({ state, progress }) => state === 'open' && progress);
  assert.ok(open.length >= 2);
  for (const { name } of open) {
    const card = page.getByRole('article', { name, exact: true });
    await saysSimulated(card);
    await link(card, 'Start').click();
    await drawnPage(page);
    await saysSimulated(page);
    await tab(page, 'Home').click();
  }
});

test('the home page leads to the finished study’s clusters and report', async () => {
  await link(page, 'See the latest clusters').click();
  await drawnPage(page);
  await saysSimulated(page);
  assert.ok(Number((await termsOf(region(page, 'Summary'))).Kept) > 0);

  await tab(page, 'Home').click();
  await link(page, 'See the latest report').click();
  await page.getByText('in this trial are simulated').waitFor();
  assert.match(
    (await forestValues(page, 'Agreement among all scorers'))['Fleiss’ kappa'],
    /^0\.\d{3} \w/,
  );

  await link(page, '← Trial').click();
  await saysSimulated(region(page, 'Scorers'));
  await tab(page, 'Datasets').click();
  await saysSimulated(region(page, 'All datasets'));
});
