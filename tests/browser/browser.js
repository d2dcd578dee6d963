// Drives Chromium as users would. Each page has its own cookies, like a person at their own desk.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const WHOLE = ['chromium', 'chromium-browser', 'google-chrome'];
/** The same engine without a window's furniture, in which tests take a third less time. */
const SHELL = 'chromium-headless-shell';

/** Undefined leaves the choice to Playwright, which then uses its own download. */
function findChromium(names) {
  if (process.env.EEGNET_CHROMIUM) return process.env.EEGNET_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Fills in and sends the sign-in form that is on screen. */
export async function submitSignIn(page, { username, password }) {
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Password').fill(password);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

class Browser {
  /** Uncaught errors, violations of the content security policy and missing files. */
  problems = [];

  constructor(instance) {
    this.instance = instance;
  }

  /** A page at the server's front door. `options` are Playwright's, for a browser context. */
  async open(server, options = {}) {
    const context = await this.instance.newContext({
      viewport: { width: 1440, height: 900 },
      baseURL: server.url,
      ...options,
    });
    context.setDefaultTimeout(30_000);
    context.on('weberror', (event) => this.problems.push(event.error().stack));
    context.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.problems.push(message.text());
    });
    context.on('response', (response) => {
      const missing = response.status() === 404 && !response.url().includes('/api/');
      if (missing) this.problems.push(`${response.url()} is missing`);
    });
    const page = await context.newPage();
    await page.goto('/');
    return page;
  }

  /** A page at home, signed in as `user`: anything with a username and a password. */
  async signIn(server, user, options) {
    const page = await this.open(server, options);
    await submitSignIn(page, user);
    await page.getByRole('button', { name: 'Sign out' }).waitFor();
    return page;
  }

  /** Fails if any page had a problem. */
  async close() {
    await this.instance.close();
    assert.deepEqual(this.problems, []);
  }
}

/** Benchmarks ask for the `whole` browser, as users have it. */
export async function launchBrowser({ whole = false } = {}) {
  const executablePath = findChromium(whole ? [...WHOLE, SHELL] : [SHELL, ...WHOLE]);
  return new Browser(await chromium.launch({ executablePath, args: FLAGS }));
}
