// Every screen, full, under axe-core; and the choice of theme.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { startDemo } from '../support/server.js';
import { assertAccessible } from './axe.js';
import { launchBrowser } from './browser.js';
import { becomes, button } from './pages.js';

let server, browser;
before(async () => {
  [server, browser] = await Promise.all([startDemo(), launchBrowser()]);
});
after(() => browser.close().finally(() => server.stop()));

test('every screen passes axe-core', async (context) => {
  const door = await browser.open(server);
  await door.getByLabel('Username').waitFor();
  await assertAccessible(door, 'sign-in');

  const trials = await server.admin.list('/trials');
  const open = (mode) => trials.find((trial) => trial.mode === mode && trial.state === 'open').id;
  const drawn = '.viewer[data-state=drawn]';
  const screens = {
    '/': 'article',
    '/account': 'table',
    '/users': 'table',
    '/datasets': 'table',
    '/datasets/1': 'table',
    '/trials': 'table',
    '/trials/new': 'form',
    '/trials/1': 'table',
    '/trials/1/report': 'figure',
    '/trials/2/report': 'figure',
    '/trials/1/clusters': drawn,
    '/recordings/1': drawn,
    [`/trials/${open('annotate_classify')}/mark`]: drawn,
    [`/trials/${open('classify')}/classify`]: drawn,
    '/nowhere': '[role=alert]',
  };
  const page = await browser.signIn(server, server.admin);
  for (const [address, ready] of Object.entries(screens)) {
    await context.test(address, async () => {
      await page.evaluate(() => document.querySelector('main').setAttribute('data-old', ''));
      await page.goto(`/#${address}?`);
      await page.locator(`main:not([data-old]) ${ready}`).first().waitFor();
      await assertAccessible(page, address);
    });
  }
});

test("the theme is the system's until chosen, and then follows the user", async () => {
  const user = await server.addUser('reader1');
  const themeOf = (page) => page.locator('html').getAttribute('data-theme');
  const atNight = await browser.signIn(server, user, { colorScheme: 'dark' });
  assert.equal(await themeOf(atNight), 'dark');
  await button(atNight, 'Light theme').click();
  await becomes(() => user.list('/preferences'), [{ name: 'theme', value: 'light' }]);
  assert.equal(await themeOf(await browser.signIn(server, user, { colorScheme: 'dark' })), 'light');
});
