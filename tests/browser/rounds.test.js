// From a disputed item to a gold standard, through the screens.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pick, rowsOf as tableRows } from '../support/exports.js';
import { answer, answeredTrial, itemsOf, markedEvents } from '../support/panel.js';
import { assertAccessible } from './axe.js';
import { becomes, button, heading, link, region, rowsOf } from './pages.js';
import { readingRoom } from './reading-room.js';
import { finished, outboxIs, shownItem } from './reading.js';

const room = readingRoom();

async function type(page, key, text) {
  await shownItem(page);
  await page.keyboard.press(key);
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
}

test('items are withdrawn, sent round again and frozen', async () => {
  const { server, reader } = room;
  const { admin } = server;
  const other = await server.addUser('reader2');
  const events = await markedEvents(admin, [reader], 5);
  const trial = await answeredTrial(
    admin,
    [other, reader],
    events,
    ['ennan', 'eeee-'],
    [{ 2: '<b>A wicket</b>, in drowsiness' }],
  );
  const withdrawLast = async () => {
    const { item } = (await admin.list(`${trial.path}/classifications`)).at(-1);
    await admin.put(`${trial.path}/withdrawals/${item}`, { reason: 'Flat channel' });
  };

  // A reason is kept even before its answer, and a withdrawn item leaves an open screen.
  const reading = await room.visit(reader, `${trial.path}/classify`);
  await type(reading, 'j', 'No field');
  await outboxIs(reading, 'saved');
  assert.deepEqual(pick(await itemsOf(reader, trial), 'class', 'reason')[4], [null, 'No field']);
  await withdrawLast();
  await reading.evaluate(() => dispatchEvent(new Event('focus')));
  await finished(reading).waitFor();

  const page = await room.browser.signIn(server, admin);
  await page.goto(`/#${trial.path}/rounds`);
  await page
    .getByText('3 of 4 items disputed. 2 readers get up to 3 items each: about 1 min')
    .waitFor();
  await page
    .getByRole('button', { name: /^Withdraw item/ })
    .last()
    .click();
  await page.getByLabel('Reason').fill('Loose lead');
  await button(page, 'Withdraw').click();
  await page.getByText('2 of 3 items disputed').waitFor();
  await page.getByLabel('Disputed means').selectOption('by_hand');
  await page.getByText('0 of 3 items disputed').waitFor();
  assert.ok(await button(page, 'Start round 2').isDisabled());
  for (const nth of [0, 1]) await page.getByRole('checkbox', { name: /^Item/ }).nth(nth).check();
  await page.getByText('2 of 3 items disputed').waitFor();
  await assertAccessible(page, 'adjudication');
  await button(page, 'Start round 2').click();
  await button(page, 'Start it').click();
  await page.getByText('Round 2 has begun').waitFor();

  await reading.reload();
  const items = await itemsOf(reader, trial);
  if ((await shownItem(reading)) !== items[0].id) await reading.keyboard.press('n');
  await becomes(() => shownItem(reading), items[0].id);
  assert.match(await reading.locator('.reading-bar').first().textContent(), /Round 2/);
  assert.match(
    await region(reading, 'Earlier answers').textContent(),
    /You saidepileptiformThe others saidnormal 1 of 1<b>A wicket<\/b>/,
  );
  assert.doesNotMatch(await reading.content(), /reader2/);
  await assertAccessible(reading, 'a later round');
  await type(reading, 'j', 'Agreed');
  await reading.keyboard.press('2');
  await outboxIs(reading, 'saved');
  assert.deepEqual(pick(await itemsOf(reader, trial), 'class', 'reason'), [
    ['normal', 'Agreed'],
    [null, null],
  ]);
  await answer(other, trial, 'nn');

  // The first answer that comes too late is refused in words, and ends the work.
  await button(page, 'Close round 2').click();
  await button(page, 'Close it').click();
  await page.getByText('Left unfinished by reader1 (1 of 2).').waitFor();
  await shownItem(reading);
  await reading.keyboard.press('1');
  await heading(reading, 'Round 2 has ended').waitFor();
  assert.match(await reading.locator('.outbox-status').textContent(), /can no longer change/);

  await link(page, 'Make a gold standard').click();
  await page.getByLabel('Name').fill('Spikes');
  await assertAccessible(page, 'a new gold standard');
  await button(page, 'Freeze').click();
  await heading(page, 'Spikes, version 1').waitFor();
  await assertAccessible(page, 'a gold standard');
  assert.deepEqual(
    (await rowsOf(page, 'Items')).map((row) => row[2].trim()),
    ['epileptiform', 'normal', 'Unresolved'],
  );
  const [saved] = await Promise.all([
    page.waitForEvent('download'),
    button(page, 'Download').click(),
  ]);
  assert.deepEqual(
    tableRows(readFileSync(await saved.path())).map((row) => row.class),
    ['epileptiform', 'normal', ''],
  );
  await page
    .getByRole('link', { name: /^Recording \d+, F7-T3/ })
    .first()
    .click();
  assert.match(page.url(), /#\/recordings\/\d+\?start=1&duration=0.4&channel=F7-T3/);
});
