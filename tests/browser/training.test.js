// A trainee's screens: the panel's answer after their own, and the learning curve.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openTrial } from '../support/study.js';
import { CLASSES, otherClass, plantedGold, trainingTrial } from '../support/training.js';
import { assertAccessible } from './axe.js';
import { drawMark, drawnPage, finished, finishRecording, press, shownItem } from './reading.js';
import { readingRoom } from './reading-room.js';

const room = readingRoom();
let gold;

const keyOf = (name) => `${CLASSES.indexOf(name) + 1}`;
const says = (page, text) => page.locator('.feedback-text').filter({ hasText: text }).waitFor();

async function begin(mode, screen) {
  gold ??= await plantedGold(room.server.admin, { clips: 1, events: 3, seconds: 10 });
  const trial = await trainingTrial(room.server.admin, gold, mode, [room.reader]);
  return [trial, await room.visit(room.reader, `/trials/${trial.id}/${screen}`)];
}

test('a classifying trainee sees each answer, even after an outage, and meets a miss again', async () => {
  const [trial, page] = await begin('classify', 'classify');
  const shownEvent = async () => {
    const id = await shownItem(page);
    return gold.eventAt((await room.reader.list(`${trial.path}/items`)).find((i) => i.id === id));
  };
  const [hard] = gold.events;
  const seen = [];
  for (let turn = 0; turn < 4; turn++) {
    const event = await shownEvent();
    const misses = event === hard && !seen.includes(hard);
    seen.push(event);
    if (misses) await page.context().setOffline(true);
    await page.keyboard.press(keyOf(misses ? otherClass(hard.class) : (event.class ?? 'normal')));
    if (misses) {
      await says(page, 'Waiting for your answer to reach the server');
      await page.keyboard.press('Enter');
      await page.context().setOffline(false);
      await says(page, 'Wrong The panel says artifact; you said normal. Votes: 3 artifact.');
      await page.keyboard.press(keyOf(hard.class));
      await assertAccessible(page, 'feedback on an item');
    } else {
      await says(page, event.class ? `Right The panel says ${event.class}.` : 'Unresolved');
    }
    await page.keyboard.press('Enter');
  }
  assert.deepEqual([new Set(seen).size, seen.at(-1)], [3, hard]);

  await page.getByRole('link', { name: 'Your learning curve' }).click();
  const attempts = page.getByRole('table', { name: 'Attempts' });
  assert.match(await attempts.innerText(), /First\s+2 items\s+0\.50.*Second\s+1 item\s+1\.00/s);
  await assertAccessible(page, 'the learning curve');
});

test('a marking trainee steps through the findings, and reads a recording afresh', async () => {
  const [trial, page] = await begin('annotate', 'mark');
  const box = (start) => drawMark(page, { channel: 'F7-T3', start, duration: 0.4 });
  await box(1);
  await box(7);
  await finishRecording(page);
  await says(page, /Found 1 Missed 1 Extra 1 Unresolved 1 .*will come back/);
  await press(page, 'n');
  await press(page, 'n');
  await says(page, /Missed 2 of 4: F7-T3 at 0:02\.50.*votes: 2 normal, 1 epileptiform/);
  await assertAccessible(page, 'feedback on a recording');

  await press(page, 'Enter');
  await page.getByText('0 marks').waitFor();
  await box(1);
  await page.reload();
  await page.getByText('1 mark', { exact: true }).waitFor();
  await drawnPage(page);
  await box(2.5);
  await finishRecording(page);
  await says(page, /^Found 2 Unresolved 1 $/);
  await page.keyboard.press('Enter');
  await finished(page).waitFor();

  const blind = { dataset: gold.source.dataset, name: 'Blind reading' };
  await openTrial(room.server.admin, [room.reader], blind);
  await page.reload();
  await page.getByText('Finish “Blind reading” first.').waitFor();
  const staff = await room.browser.signIn(room.server, room.server.admin);
  await staff.goto(`/#${trial.path}`);
  await staff.getByText('reader1 gets no feedback until').waitFor();
});
