import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { operations } from '../support/described.js';
import { startServer } from '../support/server.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button, heading, link, rowsOf, tab } from './pages.js';

let server, browser;
before(async () => ([server, browser] = await Promise.all([startServer(), launchBrowser()])));
after(() => browser.close().finally(() => server.stop()));

test('readers are invited, one follows their link, and is then deactivated', async () => {
  const page = await browser.signIn(server, server.admin);
  await tab(page, 'Users').click();
  await page.getByLabel('Username').fill('reader1');
  await button(page, 'Add user').click();
  const address = await page.getByText('Send reader1 this link.').locator('code').textContent();

  await button(page, 'Users from a table').click();
  const buffer = Buffer.from('Username;Group\r\n-reader2;<b>A</b>\r\n');
  await page
    .getByLabel('Table', { exact: true })
    .setInputFiles({ name: 'panel.csv', mimeType: 'text/csv', buffer });
  await button(page, 'Invite 1 user').click();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    link(page, 'Save the links as CSV').click(),
  ]);
  assert.match(
    readFileSync(await download.path(), 'utf8'),
    /^username,link\r\n'-reader2,http.*\/#\/invitation\/\w{64}\r\n$/,
  );
  await button(page, 'Close').click();
  await page.getByRole('cell', { name: '<b>A</b>' }).waitFor();

  const invited = await browser.open(server);
  await invited.goto(address);
  await invited.getByLabel('New password').fill('a new password');
  await invited.getByLabel('The same again').fill('a new password');
  await assertAccessible(invited, 'choosing a password');
  await button(invited, 'Save and sign in').click();
  await heading(invited, 'Your trials').waitFor();
  await invited.goto(address);
  await invited.getByText('This link has been used').waitFor();

  const reader = async () => {
    const { state, group } = (await server.admin.list('/users'))[1];
    return [state, group];
  };
  await button(page, 'Edit reader1').click();
  await page.getByLabel('Group').fill('B');
  await assertAccessible(page, 'editing a user');
  await button(page, 'Save').click();
  await page.getByRole('cell', { name: 'B', exact: true }).waitFor();
  await button(page, 'Edit reader1').click();
  await button(page, 'Deactivate').click();
  await button(page.getByRole('dialog', { name: 'Deactivate reader1?' }), 'Deactivate').click();
  await becomes(reader, ['deactivated', 'B']);
});

test('the API reference lists every route, with no sign-in and no other host', async () => {
  const page = await browser.open(server);
  const hosts = new Set();
  page.on('request', (request) => hosts.add(new URL(request.url()).origin));
  await page.goto('/api.html');
  await heading(page, 'API reference').waitFor();
  const routes = await page.locator('summary code').filter({ hasText: '/' }).allTextContents();
  assert.deepEqual(routes.sort(), operations.map(({ name }) => name).sort());
  await page.getByLabel('Search').fill('reports/kappa');
  await page.getByText('GET /api/v1/trials/{id}/reports/kappa').click();
  await assertAccessible(page, 'the reference');
  await link(page, 'KappaReport').click();
  await page.locator('#schema-KappaReport').getByText('fleiss', { exact: true }).first().waitFor();
  assert.deepEqual([...hosts], [server.url]);
});

test('datasets are searched and sorted', async () => {
  for (const name of ['Ward 10', 'Zürich', 'Ward 9'])
    await server.admin.post('/datasets', { name });
  const page = await browser.signIn(server, server.admin);
  await tab(page, 'Datasets').click();
  const names = async () => (await rowsOf(page, 'Datasets')).map(([name]) => name);
  assert.deepEqual(await names(), ['Ward 9', 'Ward 10', 'Zürich']);
  await page.getByLabel('Sort by').selectOption('Newest');
  assert.deepEqual(await names(), ['Ward 9', 'Zürich', 'Ward 10']);
  await page.getByLabel('Search datasets').fill('zur');
  assert.deepEqual(await names(), ['Zürich']);
});
