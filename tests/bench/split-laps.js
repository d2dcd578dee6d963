// Splitting a stretch with the mouse, timed by a Stopwatch that was given `timeLaps`.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { press } from '../browser/reading.js';

/** Runs in the page. A lap lasts from the browser's stamp on the mouse's release, or on a key, to
 * the end of the first frame with all that it asked for. Every wait counts. */
export function timeLaps() {
  const isWaiting = () =>
    document.querySelector('.viewer:not([data-state=drawn]), .split-view[data-state=working]');
  const nextFrame = () => new Promise(requestAnimationFrame);
  async function lap(start) {
    do await nextFrame();
    while (isWaiting());
    // This follows the frame's other scripts, style, layout, paint and rasterising of canvases.
    await scheduler.postTask(() => {}, { priority: 'user-blocking' });
    return performance.now() - start;
  }
  for (const type of ['pointerup', 'keydown']) {
    addEventListener(type, ({ timeStamp }) => (window.lap = lap(timeStamp)));
  }
}

/** Drags over the page but for its first `inset` pixels, and times the release. Then closes the
 * split view. Gives the lap, with the time that the solver took for it. */
export async function split(stopwatch, inset, restMs = 0) {
  const { page } = stopwatch;
  const plot = await page.locator('.pane-plot').first().boundingBox();
  const y = plot.y + plot.height / 2;
  await page.keyboard.down('Shift');
  await page.mouse.move(plot.x + inset, y);
  await page.mouse.down();
  await page.keyboard.up('Shift');
  await page.mouse.move(plot.x + plot.width / 2, y);
  const lap = await stopwatch.time(async () => {
    await page.mouse.move(plot.x + plot.width - 1, y);
    if (restMs) await sleep(restMs);
    await page.mouse.up();
  });
  const said = await page.locator('.split-report').textContent();
  assert.match(said, /^\d\d components/);
  assert.equal((await press(page, 'Escape')).start, 0);
  return { ...lap, solver: Number(/(\d+) ms/.exec(said)[1]) };
}
