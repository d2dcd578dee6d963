// Reads, marks and classifies as a scorer does, with the mouse and the keys.
import assert from 'node:assert/strict';

/** Waits for the traces, and gives {recording, start, seconds} of the page in view. */
export async function drawnPage(page) {
  // The viewer draws at the next frame, so until then its state may be the last page's.
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const viewer = page.locator('.viewer[data-state=drawn]');
  const { recording, start, seconds } = await viewer.evaluate(({ dataset }) => ({ ...dataset }));
  return { recording: Number(recording), start: Number(start), seconds: Number(seconds) };
}

/** Presses a key of the viewer, and gives the page that is drawn after it. */
export async function press(page, key) {
  await page.keyboard.press(key);
  return drawnPage(page);
}

export async function choose(page, menu, label) {
  await page.getByLabel(menu, { exact: true }).selectOption({ label });
  return drawnPage(page);
}

const TRACES = '.viewer-panes > .pane';

export const rowLabels = (page) => page.locator(`${TRACES} .pane-label`).allTextContents();

const MODERN = { T3: 'T7', T4: 'T8', T5: 'P7', T6: 'P8' };
const modern = (name) => name.toUpperCase().replace(/T[3-6]/g, (old) => MODERN[old]);

/** Where a time on a row is in the window. The row may be named with old or new electrodes. */
export async function pointAt(page, channel, time) {
  const { start, seconds } = await drawnPage(page);
  const labels = await rowLabels(page);
  const row = labels.map(modern).indexOf(modern(channel));
  assert.ok(row >= 0, `${channel} is not among ${labels}`);
  const label = await page.locator(`${TRACES} .pane-label`).nth(row).boundingBox();
  const plot = await page.locator(`${TRACES} .pane-plot`).boundingBox();
  return { x: plot.x + ((time - start) / seconds) * plot.width, y: label.y + label.height / 2 };
}

/** From one [channel, time] to another. */
export async function drag(page, from, to) {
  const [a, b] = [await pointAt(page, ...from), await pointAt(page, ...to)];
  await page.mouse.move(a.x, a.y);
  await page.mouse.down();
  await page.mouse.move(b.x, b.y, { steps: 2 });
  await page.mouse.up();
}

export async function clickAt(page, channel, time) {
  const { x, y } = await pointAt(page, channel, time);
  await page.mouse.click(x, y);
}

/** Pages and steps until the whole of a span is in view. */
export async function turnTo(page, { start, duration }) {
  for (let view = await drawnPage(page); ;) {
    const early = view.start - start;
    const late = start + duration - view.start - view.seconds;
    if (early <= 0 && late <= 0) return;
    const arrow = early > 0 ? 'ArrowLeft' : 'ArrowRight';
    const next = await press(page, Math.max(early, late) > duration ? arrow : `Shift+${arrow}`);
    assert.ok(next.start !== view.start && duration <= view.seconds - 1, `cannot show ${start} s`);
    view = next;
  }
}

/** Boxes a span on a channel, even over another box; then presses `key`, if given, for its class. */
export async function drawMark(page, { channel, start, duration, key }) {
  await turnTo(page, { start, duration });
  await page.keyboard.down('Alt');
  await drag(page, [channel, start], [channel, start + duration]);
  await page.keyboard.up('Alt');
  if (key) await page.keyboard.press(key);
}

/** Shift-drags over a span, waits for the answer, and gives the number of components. */
export async function splitStretch(page, { start, duration }) {
  await turnTo(page, { start, duration });
  const [channel] = await rowLabels(page);
  await page.keyboard.down('Shift');
  await drag(page, [channel, start], [channel, start + duration]);
  await page.keyboard.up('Shift');
  await page.locator('.split-view:is([data-state=ready], [data-state=failed])').waitFor();
  return page.locator('.split-view .pane-label').count();
}

export const finished = (page) => page.getByRole('heading', { name: 'You have finished' });

export const outboxIs = (page, state) =>
  page.locator(`.outbox-status[data-state=${state}]`).waitFor();

/** Whether the screen has come to its end, rather than to a page of traces. */
async function hasFinished(page) {
  await finished(page).or(page.locator('.viewer[data-state=drawn]')).waitFor();
  return finished(page).isVisible();
}

/** Looks at every page, and says that the recording is done. */
export async function finishRecording(page) {
  let view = await press(page, 'Home');
  for (let last; view.start !== last; view = await press(page, 'ArrowRight')) last = view.start;
  await page.keyboard.press('d');
  assert.equal(await page.locator('dialog[open]').count(), 0, 'Done has raised a doubt');
}

/** On the marking screen: for each recording left, draws `await marksFor(recordingId)` (a list for
 * drawMark) and finishes it. Resolves when all is saved. */
export async function markAll(page, marksFor) {
  while (!(await hasFinished(page))) {
    const { recording } = await drawnPage(page);
    for (const mark of await marksFor(recording)) await drawMark(page, mark);
    await finishRecording(page);
  }
  await outboxIs(page, 'saved');
}

/** The id of the item on the classifying screen, once it is drawn. */
export async function shownItem(page) {
  await drawnPage(page);
  return Number(await page.locator('[data-item]').getAttribute('data-item'));
}

/** On the classifying screen: answers each item left with the key `await keyFor(itemId)`. Resolves
 * when all is saved. */
export async function classifyAll(page, keyFor) {
  while (!(await hasFinished(page))) await page.keyboard.press(await keyFor(await shownItem(page)));
  await outboxIs(page, 'saved');
}
