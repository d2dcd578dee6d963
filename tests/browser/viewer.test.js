// The viewer, measured by its pixels.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { placeOf } from '../../static/viewer/tools/scalp-field.js';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { assertAccessible } from './axe.js';
import { readingRoom, sineClip } from './reading-room.js';
import { choose, drag, drawnPage, pointAt, press, rowLabels, splitStretch } from './reading.js';

const room = readingRoom();
const MM = 96 / 25.4;

async function preview(file, options) {
  const { recordings } = await room.dataset(file);
  return room.visit(room.server.admin, `/recordings/${recordings[0].id}`, options);
}

/** The extent of the trace's ink in a rectangle of the window, or null where there is none. */
function inkIn(page, area) {
  return page.locator('.viewer-panes > .pane .pane-traces').evaluate((canvas, area) => {
    const frame = canvas.getBoundingClientRect();
    const ratio = canvas.width / frame.width;
    const [left, right] = [area.left, area.right].map((x) => Math.round((x - frame.left) * ratio));
    const [top, bottom] = [area.top, area.bottom].map((y) => Math.round((y - frame.top) * ratio));
    const { data, width } = canvas
      .getContext('2d')
      .getImageData(left, top, right - left, bottom - top);
    const [xs, ys] = [[], []];
    for (let i = 0; i < data.length / 4; i++) {
      if (data[4 * i + 3] < 255 || data[4 * i] > 160) continue;
      xs.push(frame.left + (left + (i % width) + 0.5) / ratio);
      ys.push(frame.top + (top + Math.floor(i / width) + 0.5) / ratio);
    }
    if (xs.length === 0) return null;
    return {
      left: Math.min(...xs),
      right: Math.max(...xs),
      top: Math.min(...ys),
      bottom: Math.max(...ys),
    };
  }, area);
}

/** The ink of one row between two times, within `reach` pixels of its baseline. */
async function inkOf(page, channel, from, to, reach = 55) {
  const [a, b] = [await pointAt(page, channel, from), await pointAt(page, channel, to)];
  return inkIn(page, { left: a.x, right: b.x, top: a.y - reach, bottom: a.y + reach });
}

const near = (actual, expected, tolerance = 1.5) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

const pulse =
  (from, to, microvolts, offset = 0) =>
  (t) =>
    offset + (t >= from && t < to ? microvolts : 0);

for (const deviceScaleFactor of [1, 2]) {
  test(`a -70 uV, 1 s pulse rises 10 mm and spans 1 s, at pixel ratio ${deviceScaleFactor}`, async () => {
    const signals = [{ label: 'cal', sample: pulse(3, 4, -70, 2000) }, { label: 'flat' }];
    const page = await preview(buildEdf({ signals }), { deviceScaleFactor });
    await choose(page, 'LFF', 'Off');
    await choose(page, 'HFF', 'Off');
    const rest = await inkOf(page, 'cal', 1, 2);
    const top = await inkOf(page, 'cal', 3.2, 3.8);
    near(rest.top - top.top, 10 * MM, 1);
    const [start, end] = [await pointAt(page, 'cal', 3), await pointAt(page, 'cal', 4)];
    const raised = await inkIn(page, {
      left: start.x - 99,
      right: end.x + 99,
      top: top.top - 2,
      bottom: top.top + 5,
    });
    near(raised.left, start.x);
    near(raised.right, end.x);

    await press(page, 'ArrowDown');
    near(
      (await inkOf(page, 'cal', 1, 2)).top - (await inkOf(page, 'cal', 3.2, 3.8)).top,
      7 * MM,
      1,
    );
    const ratio = await page
      .locator('.pane-traces')
      .first()
      .evaluate((c) => c.width / c.getBoundingClientRect().width);
    assert.equal(ratio, deviceScaleFactor);
  });
}

/** The height and width of the pulse on 'cal', which lasts from 3 to 4 s. Up is positive. */
async function pulseSize(page) {
  const [rest, top] = [await inkOf(page, 'cal', 1, 2), await inkOf(page, 'cal', 3.2, 3.8)];
  const [from, to] = [await pointAt(page, 'cal', 2.5), await pointAt(page, 'cal', 4.3)];
  const raised = await inkIn(page, {
    left: from.x,
    right: to.x,
    top: top.top - 2,
    bottom: top.top + 5,
  });
  return { height: rest.top - top.top, width: raised.right - raised.left };
}

test('millimetres stay true after calibration, at any width, and on a row of its own', async () => {
  const signals = [
    { label: 'cal', sample: pulse(3, 4, -70) },
    { label: 'other', sample: pulse(3, 4, -70) },
  ];
  const page = await preview(buildEdf({ signals, seconds: 30 }), {
    screen: { width: 1920, height: 1080 },
  });
  const assertPulse = async (height, width) => {
    const size = await pulseSize(page);
    near(size.height, height, 1);
    near(size.width, width, 2);
  };
  await choose(page, 'LFF', 'Off');
  await choose(page, 'HFF', 'Off');
  await choose(page, 'Page', '30 mm/s');
  await assertPulse(10 * MM, 30 * MM);

  await page.getByRole('button', { name: '≈ 30 mm/s, not calibrated' }).click();
  await page.getByLabel('Width').fill('428');
  assert.equal((await page.locator('.calibration-card').boundingBox()).width, 428);
  await assertAccessible(page, 'calibration');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await page.getByRole('button', { name: '30 mm/s, calibrated' }).waitFor();
  await assertPulse(50, 150);
  const session = await page.context().newCDPSession(page);
  const resize = async (width, height, deviceScaleFactor) => {
    const screen = { screenWidth: 1920, screenHeight: 1080, mobile: false };
    await session.send('Emulation.setDeviceMetricsOverride', {
      width,
      height,
      deviceScaleFactor,
      ...screen,
    });
    await page.waitForFunction((wanted) => innerWidth === wanted, width);
    await drawnPage(page);
  };
  await page.reload();
  await resize(1000, 700, 1);
  await assertPulse(50, 150);
  const { seconds } = await drawnPage(page);
  assert.equal((await press(page, 'ArrowRight')).start, Math.floor(seconds));
  await press(page, 'Home');

  const label = page.getByRole('button', { name: /^cal/ });
  await label.click();
  await choose(page, 'Sensitivity of cal', '10 µV/mm');
  await assertAccessible(page, "a row's menu");
  await page.keyboard.press('Escape');
  await assertPulse(35, 150);
  near((await inkOf(page, 'other', 1, 2)).top - (await inkOf(page, 'other', 3.2, 3.8)).top, 50, 1);
  await press(page, '[');
  await assertPulse(350 / 15, 150);
  await page.getByRole('button', { name: /^cal ?15 µV\/mm/ }).waitFor();
  await press(page, '\\');
  await assertPulse(50, 150);

  await resize(1700, 700, 1);
  await splitStretch(page, { start: 2, duration: 2 });
  assert.ok((await press(page, 'Home')).seconds < 5.5);
  await assertPulse(50, 150);

  // Zooming to 125% makes a CSS pixel that much larger.
  await resize(1360, 560, 1.25);
  await page.getByRole('button', { name: 'check calibration' }).waitFor();
  await assertPulse(40, 120);
});

test('a negative focus at F7 points Fp1-F7 and F7-T3 at each other', async () => {
  const spike = (t) => -21 * Math.max(0, 1 - Math.abs(t - 5) / 0.04);
  const signals = scalpSignals().map(({ label }) => ({
    label,
    sample: label.includes('F7') ? spike : () => 0,
  }));
  const page = await preview(buildEdf({ signals }));
  for (const [channel, side, sign] of [
    ['Fp1-F7', 'bottom', 1],
    ['F7-T3', 'top', -1],
  ]) {
    const rest = await inkOf(page, channel, 1, 2, 15);
    const peak = await inkOf(page, channel, 4.9, 5.1, 15);
    near(peak[side] - rest[side], sign * 2.6 * MM, 2);
  }
  await press(page, 'm');
  const [rest, peak] = [
    await inkOf(page, 'F7-AVG', 1, 2, 15),
    await inkOf(page, 'F7-AVG', 4.9, 5.1, 15),
  ];
  near(peak.top - rest.top, -2.5 * MM, 2);
});

test('a one-sample spike survives a 60 s page, and the last half second is reached', async () => {
  const sample = (t) => (Math.round(t * 1000) === 12345 ? -70 : 0);
  const signals = [{ label: 'cal', rate: 1000, sample }, { label: 'flat' }];
  const page = await preview(buildEdf({ signals, seconds: 30.5, recordSeconds: 0.5 }));
  assert.equal((await press(page, 'End')).start, 21);
  near((await inkOf(page, 'cal', 30, 30.9)).right, (await pointAt(page, 'cal', 30.5)).x);
  await choose(page, 'Page', '1 s');
  assert.equal((await press(page, 'End')).start, 30);
  near((await inkOf(page, 'cal', 30, 30.9)).right, (await pointAt(page, 'cal', 30.5)).x, 2);
  await choose(page, 'HFF', 'Off');
  await choose(page, 'Page', '60 s');
  const ink = await inkOf(page, 'cal', 12, 13);
  near(ink.bottom - ink.top, 10 * MM, 3);

  // A mark on the last sample, at the deepest zoom.
  await choose(page, 'Page', '1 s');
  await page.goto(`${page.url()}?start=30.499&duration=0.001&channel=cal`);
  await page.locator('.viewer[data-state=drawn][data-start^="29.99"]').waitFor();
  const { x, y } = await pointAt(page, 'cal', 30.4995);
  const opacity = await page.locator('.viewer-panes > .pane .pane-overlay').evaluate(
    (canvas, [x, y]) => {
      const { left, top } = canvas.getBoundingClientRect();
      const { data } = canvas.getContext('2d').getImageData(x - left - 2, y - top - 20, 5, 40);
      return Math.max(...data.filter((_, i) => i % 4 === 3));
    },
    [x, y],
  );
  assert.ok(opacity > 200, `the box is ${opacity} opaque`);
});

test('a gap is blank, and a jump in the offset across it leaves no trace', async () => {
  const signals = [{ label: 'cal', sample: (t) => (t < 5 ? 3000 : -3000) }, { label: 'flat' }];
  const page = await preview(buildEdf({ format: 'EDF+D', signals, starts: [0, 1, 2, 6, 7, 8, 9] }));
  assert.equal(await inkOf(page, 'cal', 3.05, 5.95), null);
  const ink = await inkOf(page, 'cal', 0, 10);
  near(ink.bottom - ink.top, 0, 1);
  near(ink.top, (await pointAt(page, 'cal', 0)).y);
});

test('old traces never stand under a new time axis; a failure can be retried', async () => {
  const page = await preview(sineClip(70));
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route('**/signal?start=60*', (route) => held.then(() => route.abort()));
  // So that the route is in force before the page makes any request.
  await page.reload();
  await drawnPage(page);
  await page.keyboard.press('End');
  await page.locator('.viewer[data-state=loading][data-start="60"]').waitFor();
  assert.equal(await inkIn(page, { left: 200, right: 400, top: 300, bottom: 500 }), null);
  release();
  await page.getByText('The EEG could not be loaded').waitFor();
  await page.unrouteAll();
  await page.getByRole('button', { name: 'Try again' }).click();
  assert.ok(await inkOf(page, 'Cz-Pz', 61, 62));
});

test('settings are remembered, and changing them costs no request', async () => {
  const page = await preview(sineClip(10));
  const requests = [];
  page.on('request', (request) => /recordings/.test(request.url()) && requests.push(request.url()));
  await choose(page, 'Montage', 'Average');
  await choose(page, 'Notch', '50 Hz');
  await press(page, 'ArrowUp');
  assert.deepEqual(requests, []);
  await page.reload();
  await drawnPage(page);
  assert.equal((await rowLabels(page))[0], 'Fp1-AVG');
  assert.equal(await page.getByLabel('Notch').inputValue(), '50 Hz');
  assert.equal(await page.getByLabel('Sensitivity').inputValue(), '5 µV/mm');
});

test('the split view shares the time axis, reports its work, and never holds up reading', async () => {
  const page = await preview(sineClip(30));
  const components = await splitStretch(page, { start: 2, duration: 4 });
  assert.ok(components >= 2);
  assert.equal(await page.locator('.split-view .scalp-map').count(), components);
  const report = page.locator('.split-report');
  assert.match(await report.textContent(), /0:02\.0 – 0:06\.0.*All pairs on (CPU|OpenCL)/);
  const [left, right] = await Promise.all(
    (await page.locator('.pane-plot').all()).map((plot) => plot.boundingBox()),
  );
  assert.deepEqual([left.y, left.width, left.height], [right.y, right.width, right.height]);
  await choose(page, 'Estimator', 'Neighbours');
  await report.getByText('Neighbours on').waitFor();
  assert.deepEqual(
    await press(page, 'Escape').then(({ start, seconds }) => [start, seconds]),
    [0, 10],
  );

  await page.route('**/ica', () => {});
  await press(page, 's');
  await drag(page, ['Cz-Pz', 1], ['Cz-Pz', 4]);
  await report.getByText('Splitting').waitFor();
  assert.equal((await press(page, 'ArrowRight')).start, 5);
});

test('a stretch that cannot be split says why', async () => {
  const page = await preview(buildEdf({ format: 'EDF+D', starts: [0, 1, 2, 6, 7, 8, 9] }));
  assert.equal(await splitStretch(page, { start: 1, duration: 7 }), 0);
  assert.match(await page.locator('.split-report').textContent(), /No components: .*gap/);
  for (const [stretch, limit] of [
    [{ start: 3.5, duration: 2 }, /gap from 3 to 6 s/],
    [{ start: 1, duration: 0.1 }, /at least 40, which is 0.15625 s/],
  ]) {
    await press(page, 'Escape');
    assert.equal(await splitStretch(page, stretch), 0);
    assert.match(await page.locator('.split-report').textContent(), limit);
  }
});

test('a stretch is asked for once the drag rests, only once, and not after it is left', async () => {
  const page = await preview(sineClip(31));
  const asked = [];
  page.on('request', (request) => request.url().endsWith('/ica') && asked.push(request));
  /** Drags from 1 s, and holds the mouse until the request is out. */
  async function restAt(end) {
    const [from, to] = [await pointAt(page, 'Cz-Pz', 1), await pointAt(page, 'Cz-Pz', end)];
    await page.mouse.move(from.x, from.y);
    await page.keyboard.down('Shift');
    await page.mouse.down();
    await page.keyboard.up('Shift');
    return (await Promise.all([page.waitForRequest('**/ica'), page.mouse.move(to.x, to.y)]))[0];
  }
  const aborted = (request) => page.waitForEvent('requestfailed', (failed) => failed === request);

  const response = await (await restAt(4)).response();
  assert.equal(response.headers()['content-type'], 'application/octet-stream');
  assert.equal(await page.locator('.split-view').isVisible(), false);
  await page.mouse.up();
  await choose(page, 'Estimator', 'Neighbours');
  await page.getByText('Neighbours on').waitFor();
  await choose(page, 'Estimator', 'All pairs');
  await page.getByText('All pairs on').waitFor();
  assert.equal(asked.length, 2);
  await press(page, 'Escape');

  await page.route('**/ica', () => {});
  await Promise.all([aborted(await restAt(5)), press(page, 'Escape')]);
  await page.mouse.up();
  const opened = await restAt(6);
  await page.mouse.up();
  await page.getByText('Splitting').waitFor();
  await Promise.all([aborted(opened), press(page, 'Escape')]);
  assert.equal(asked.length, 4);
});

test('a component that is scrolled to has its own map', async () => {
  const page = await preview(sineClip(32), { viewport: { width: 1000, height: 450 } });
  assert.equal(await splitStretch(page, { start: 2, duration: 4 }), 19);
  const last = page.locator('.split-view .pane-label').last();
  await last.scrollIntoViewIfNeeded();
  const [, strongest] = /strongest at (.*):/.exec(await last.getAttribute('title'));
  const { recording } = await drawnPage(page);
  const { channels } = await room.server.admin.get(`/recordings/${recording}`);
  const channel = channels.find(({ label }) => label === strongest);
  const [right, front] = placeOf(channels, channel);
  // A little aside, since the electrode itself is a dot.
  const at = [112 * (0.5 + 0.44 * right) + 3, 112 * (0.54 - 0.44 * front)];
  const pixel = () =>
    last
      .locator('.scalp-map')
      .evaluate((map, at) => [...map.getContext('2d').getImageData(...at, 1, 1).data], at);
  const [red, green, , opacity] = await pixel();
  assert.ok(opacity === 255 && red > green + 100, `${strongest} is not red: ${[red, green]}`);
  await splitStretch(page, { start: 3, duration: 2 });
  await drawnPage(page);
  assert.equal((await pixel())[3], 0, 'a row out of view still has the map of the last stretch');
});
