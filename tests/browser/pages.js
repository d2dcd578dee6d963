// What an administrator does on the pages, and reading what the pages show.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';

export const link = (page, name) => page.getByRole('link', { name, exact: true });
export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const region = (page, name) => page.getByRole('region', { name, exact: true });
export const tab = (page, name) => link(page.getByRole('navigation'), name);
export const heading = (page, name) => page.getByRole('heading', { name, exact: true });

/** The id in an address such as #/trials/3. */
export const idInAddress = (page) => Number(/#\/\w+\/(\d+)/.exec(page.url())[1]);

/** The cells of a table's body, as text. */
export async function rowsOf(scope, name) {
  const table = scope.getByRole('table', { name, exact: true });
  await table.waitFor();
  return table.evaluate(({ tBodies }) =>
    [...tBodies[0].rows].map((row) => [...row.cells].map((cell) => cell.textContent.trim())),
  );
}

/** A list of names and values, as an object. */
export function termsOf(list) {
  return list.evaluate((element) => {
    const terms = [...element.querySelectorAll('dt')];
    return Object.fromEntries(terms.map((t) => [t.textContent, t.nextSibling.textContent.trim()]));
  });
}

/** Waits for what a page shows to become `expected`. */
export async function becomes(read, expected) {
  const deadline = Date.now() + 30_000;
  while (Date.now() < deadline) {
    if (isDeepStrictEqual(await read(), expected)) return;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  assert.deepEqual(await read(), expected);
}

/** Gives the sign-in, with the password that the page generated and showed. */
export async function addUser(page, username, role = 'Scorer') {
  await tab(page, 'Users').click();
  await page.getByLabel('Username').fill(username);
  await page.getByLabel('Role').selectOption(role);
  await page.getByLabel('Set a password now').check();
  await button(page, 'Add user').click();
  const password = await page.getByText(`Added ${username}.`).locator('code').textContent();
  return { username, password };
}

export async function createDataset(page, name) {
  await tab(page, 'Datasets').click();
  await region(page, 'New dataset').getByLabel('Name').fill(name);
  await button(page, 'Create dataset').click();
  await heading(page, name).waitFor();
  return idInAddress(page);
}

/** `files` are paths, or {name, mimeType, buffer}. */
export async function chooseFiles(page, files) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    button(page, 'Choose files').click(),
  ]);
  await chooser.setFiles(files);
}

/** Goes to a step of the form that sets a trial up. */
export const goToStep = (page, title) =>
  page.getByRole('group', { name: 'Steps' }).getByRole('button', { name: title }).click();

/** Goes to the step that holds a control, and gives the control. */
async function onItsStep(page, control) {
  const title = await control.evaluate(
    (one) => one.checkVisibility() || one.closest('section').ariaLabel,
  );
  if (title !== true) await goToStep(page, title);
  return control;
}

/** Fills in the new-trial form that is on screen, and gives the draft's id.
 * `ticks` are the labels of check boxes; `fields` map a label to its text; `classes` are up to three names. */
export async function createDraft(page, { name, task, ticks = [], fields = {}, classes }) {
  await heading(page, 'New trial').waitFor();
  const named = (label) => onItsStep(page, page.getByLabel(label, { exact: true }));
  await (await named('Name')).fill(name);
  if (task) await page.getByRole('radio', { name: task }).check();
  for (const label of ticks) {
    await (
      await onItsStep(page, page.getByRole('checkbox', { name: label, includeHidden: true }))
    ).check();
  }
  for (const [label, text] of Object.entries(fields)) await (await named(label)).fill(text);
  for (let i = 0; classes && i < 3; i++)
    await (await named(`Name of class ${i + 1}`)).fill(classes[i] ?? '');
  await goToStep(page, 'Readers');
  await button(page, 'Create draft').click();
  await heading(page, name).waitFor();
  return idInAddress(page);
}

export async function openTrial(page) {
  await button(page, 'Open trial').click();
  await button(page, 'Close trial').waitFor();
}

/** From anywhere, as a scorer would. */
export async function startScoring(page, trialName) {
  await tab(page, 'Home').click();
  // A trial opened since the home page was drawn shows only after a reload.
  await page.reload();
  await page.getByRole('article', { name: trialName }).getByRole('link').click();
}
