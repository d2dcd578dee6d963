// Signing in, accounts, uploads and the life of a trial, through the pages.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { Client, startServer } from '../support/server.js';
import { launchBrowser, submitSignIn } from './browser.js';
import * as pages from './pages.js';
import { chartTable, forestValues, openTab } from './report.js';

const { becomes, button, heading, link, region, rowsOf, tab } = pages;
const file = (name, buffer) => ({ name, mimeType: 'application/octet-stream', buffer });
let server, browser, admin;

before(async () => {
  [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  admin = await browser.signIn(server, server.admin);
});
after(() => Promise.all([browser.close(), server.stop()]));

test('an empty server says what to do first', async () => {
  assert.match(await admin.locator('[aria-current=step]').textContent(), /^Add the scorers/);
  await tab(admin, 'Trials').click();
  await admin.getByText('No trials yet.').waitFor();
  await link(admin, 'New trial').click();
  await pages.goToStep(admin, 'Recordings');
  await link(admin, 'Upload recordings first').waitFor();
  await admin.goto('/#/trials/999');
  await heading(admin, 'This page cannot be shown').waitFor();
  const { body } = await server.admin.send('GET', '/trials/999');
  assert.equal(await admin.getByRole('alert').textContent(), body.error.message);
});

test('a user changes their password, and makes and revokes a token', async () => {
  const user = await pages.addUser(admin, 'reader1');
  await admin.getByLabel('Username').fill('reader1');
  await button(admin, 'Add user').click();
  assert.match(await admin.getByRole('alert').textContent(), /reader1/);

  const page = await browser.open(server);
  await submitSignIn(page, { ...user, password: 'not the password' });
  assert.match(await page.getByRole('alert').textContent(), /password/);
  await submitSignIn(page, user);
  await page.getByText('No trial is waiting for you.').waitFor();
  assert.deepEqual(await page.getByRole('navigation').getByRole('link').allTextContents(), [
    'Home',
  ]);

  await link(page, 'reader1').click();
  await page.getByLabel('Token name').fill('export');
  await button(page, 'Create token').click();
  const token = await page.locator('code').textContent();
  const program = new Client(server, { Authorization: `Bearer ${token}` });
  assert.equal((await program.get('/session')).username, 'reader1');
  await button(page, 'Revoke export').click();
  await button(page, 'Revoke').click();
  await page.getByText('“export” is revoked.').waitFor();
  assert.equal((await program.send('GET', '/session')).status, 401);

  const password = `${user.password} größer`;
  await page.getByLabel('Current password').fill(user.password);
  await page.getByLabel('New password', { exact: true }).fill(password);
  await page.getByLabel('New password again').fill('mistyped');
  await button(page, 'Change password').click();
  await page.getByText('The two new passwords differ.').waitFor();
  await page.getByLabel('New password again').fill(password);
  await button(page, 'Change password').click();
  await page.getByText('Your password is changed').waitFor();
  await button(page, 'Sign out').click();
  await submitSignIn(page, { ...user, password });
  await heading(page, 'Your trials').waitFor();
});

test('a lapsed sign-in keeps the screen for the same user, and not for another', async () => {
  const other = await server.addUser('reader2');
  const page = await browser.signIn(server, server.admin);
  await tab(page, 'Datasets').click();
  await page.getByLabel('Name').fill('Typed before the lapse');
  await page.context().clearCookies();
  await button(page, 'Create dataset').click();
  const dialog = page.getByRole('dialog', { name: 'Sign in again' });
  await dialog.press('Escape');
  await submitSignIn(dialog, server.admin);
  await dialog.waitFor({ state: 'detached' });
  await button(page, 'Create dataset').click();
  await heading(page, 'Typed before the lapse').waitFor();

  await page.context().clearCookies();
  await tab(page, 'Trials').click();
  await submitSignIn(dialog, server.admin);
  await heading(page, 'Trials').waitFor();

  await page.context().clearCookies();
  await tab(page, 'Users').click();
  await submitSignIn(dialog, other);
  await heading(page, 'Your trials').waitFor();
  await link(page, 'reader2').waitFor();
});

test('each uploaded file gets its own result, and bad ones stop nothing', async () => {
  const id = await pages.createDataset(admin, 'Mixed files');
  const good = buildEdf({ seconds: 4 });
  const cut = buildEdf({ seconds: 5 }).subarray(0, -1000);
  const notes = Buffer.from('Not a recording.\n'.repeat(200_000));
  await pages.chooseFiles(admin, [
    file('notes.edf', notes),
    file('good & größer #1.edf', good),
    file('empty.edf', Buffer.alloc(0)),
    file('again.edf', good),
    file('cut short.edf', cut),
  ]);
  await admin.getByText('3 of 5 files stored, 1 with warnings, 2 not stored.').waitFor();
  const result = (name) => admin.getByRole('listitem').filter({ hasText: name }).textContent();
  assert.match(await result('notes.edf'), /Not stored.*EDF/);
  assert.match(await result('empty.edf'), /Not stored./);
  assert.match(await result('again.edf'), /Stored before.*same EEG as “good & größer #1.edf”/);
  const stored = await server.admin.list(`/datasets/${id}/recordings`);
  assert.equal(stored.length, 2);
  const { warnings } = await server.admin.get(`/recordings/${stored[1].id}`);
  assert.ok((await result('cut short.edf')).includes(warnings[0]));

  const bdf = buildEdf({
    format: 'BDF',
    seconds: 3,
    signals: scalpSignals({ sample: sine(9, 5) }),
  });
  const dataTransfer = await admin.evaluateHandle((base64) => {
    const transfer = new DataTransfer();
    const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    transfer.items.add(new File([bytes], 'dropped.bdf'));
    return transfer;
  }, bdf.toString('base64'));
  await admin.dispatchEvent('.drop-zone', 'drop', { dataTransfer });
  await becomes(
    () => rowsOf(admin, 'Recordings'),
    [
      ['cut short.edf  2 warnings', '4 s', 'Edit'],
      ['dropped.bdf', '3 s', 'Edit'],
      ['good & größer #1.edf', '4 s', 'Edit'],
    ],
  );
  await link(admin, 'dropped.bdf').click();
  await admin.locator('.viewer[data-state=drawn]').waitFor();
});

test('a trial is drafted, staffed, opened, closed and reopened; a draft is deleted', async () => {
  await admin.goto('/#/trials/new');
  await pages.createDraft(admin, { name: 'Mistake', ticks: ['Mixed files'] });
  await button(admin, 'Delete draft').click();
  await button(admin, 'Delete').click();
  await admin.getByText('No trials yet.').waitFor();

  await link(admin, 'New trial').click();
  const draft = { name: 'Pilot', ticks: ['Mixed files', 'reader1'] };
  const id = await pages.createDraft(admin, draft);
  const stored = () => server.admin.get(`/trials/${id}`);
  await button(admin, 'Remove reader1').click();
  await heading(admin, 'Assign scorers').waitFor();
  await admin.getByLabel('User to assign').selectOption('reader2');
  await button(admin, 'Assign scorer').click();
  await pages.openTrial(admin);
  assert.deepEqual(await rowsOf(admin, 'Scorers'), [
    ['reader2', '0 of 3 recordings', 'Not finished', '–', '–', '–', 'Take off'],
  ]);

  await button(admin, 'Close trial').click();
  await admin.getByText('Not finished: reader2.').waitFor();
  await button(admin, 'Cancel').click();
  assert.equal((await stored()).state, 'open');
  await button(admin, 'Close trial').click();
  await button(admin, 'Close it').click();
  await heading(admin, 'The trial is closed').waitFor();
  assert.equal((await stored()).state, 'closed');
  await button(admin, 'Reopen trial').click();
  await heading(admin, 'Scoring is under way').waitFor();
  await link(admin, 'Clusters').click();
  await admin.getByText('There are no marks to cluster yet.').waitFor();
});

test('an analyst reads and sweeps, and is offered nothing to change', async () => {
  const page = await browser.signIn(server, await server.addUser('analyst1', 'analyst'));
  const main = page.getByRole('main');
  await tab(page, 'Datasets').click();
  await link(page, 'Mixed files').click();
  await link(page, 'dropped.bdf').waitFor();
  assert.deepEqual(await main.getByRole('button').allTextContents(), ['Sweep', '2 warnings']);
  assert.equal(await main.getByRole('checkbox').count(), 0);
  await tab(page, 'Trials').click();
  await link(page, 'Pilot').click();
  await heading(page, 'Pilot').waitFor();
  assert.deepEqual(await main.getByRole('button').allTextContents(), [
    'Refresh',
    'Download marks (CSV)',
  ]);
  await link(page, 'Clusters').click();
  await page.getByText('No clustering is saved yet.').waitFor();
  await page.goto('/#/users');
  await page.getByText('This page is not open to your role').waitFor();
});

test('an administrator who scores is told why results are hidden', async () => {
  await tab(admin, 'Trials').click();
  await link(admin, 'Pilot').click();
  await admin.getByLabel('User to assign').selectOption('admin');
  await button(admin, 'Assign scorer').click();
  await button(admin, 'Assign').click();
  await heading(admin, 'You score in this trial').waitFor();
  const id = pages.idInAddress(admin);
  for (const screen of ['report', 'clusters']) {
    await admin.goto(`/#/trials/${id}/${screen}`);
    await heading(admin, 'Hidden until you have finished scoring').waitFor();
    await link(admin, 'Go to your trials').click();
    await link(admin.getByRole('article', { name: 'Pilot' }), 'Start').waitFor();
  }

  // The marks of another trial on the same recordings would sway them just as much.
  await admin.goto('/#/trials/new');
  await pages.createDraft(admin, { name: 'Other', ticks: ['Mixed files', 'reader1'] });
  await pages.openTrial(admin);
  await heading(admin, 'You score these recordings in another trial').waitFor();
  assert.equal(await button(admin, 'Download marks (CSV)').count(), 0);
  await admin.goto(`/#/trials/${pages.idInAddress(admin)}/report`);
  assert.match(await admin.getByRole('alert').textContent(), /hidden from you.*Pilot/);
});

test('what users type stays text', async () => {
  const text = (word) => `<i>${word}</i> &amp; "x"`;
  await pages.createDataset(admin, text('set'));
  await pages.chooseFiles(admin, [file('<i>file.edf', buildEdf({ seconds: 2 }))]);
  await link(admin, '<i>file.edf').waitFor();
  await link(admin, 'Next: create a trial').click();
  const classes = [text('class'), '__proto__', 'constructor'];
  const fields = { Instructions: text('help') };
  const draft = {
    name: text('trial'),
    task: 'Classify recordings',
    ticks: ['admin'],
    fields,
    classes,
  };
  const id = await pages.createDraft(admin, draft);
  const settings = await pages.termsOf(region(admin, 'Settings'));
  assert.equal(settings.Datasets, text('set'));
  assert.equal(settings.Instructions, text('help'));
  await pages.openTrial(admin);

  const [item] = await server.admin.list(`/trials/${id}/items`);
  await server.admin.put(`/trials/${id}/items/${item.id}/classification`, { class: classes[0] });
  await button(admin, 'Refresh').click();
  await link(admin, 'Report').click();
  const headline = await forestValues(admin, 'Agreement among all scorers');
  await openTab(admin, 'Classes');
  const byClass = await rowsOf(admin, 'Each class against the rest');
  assert.deepEqual(
    byClass.map(([name]) => name),
    classes,
  );
  assert.deepEqual(await chartTable(admin, 'Answers by class'), [['admin', '1', '0', '0', '1']]);
  assert.equal(await admin.title(), `Report on “${text('trial')}” · eegnet`);
  assert.equal(await admin.locator('i').count(), 0);

  // One scorer has nobody to agree with, and the page gives the server's reason.
  const { by_class } = await server.admin.get(`/trials/${id}/reports/kappa`);
  assert.equal(headline['Fleiss’ kappa'], 'n/a (a)');
  assert.match(byClass[0].at(-1), /^n\/a \([a-z]\)$/);
  const footnote = `${byClass[0].at(-1)}: ${by_class[classes[0]].fleiss.reason}`;
  await admin.locator('.figures').getByText(footnote, { exact: true }).waitFor();
});
