// The reading tools, on recordings with planted answers.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { needsSharedData, sharedData } from '../support/program.js';
import { assertAccessible } from './axe.js';
import { readingRoom, sineClip } from './reading-room.js';
import {
  choose,
  clickAt,
  drag,
  drawnPage,
  outboxIs,
  pointAt,
  press,
  splitStretch,
} from './reading.js';

const room = readingRoom();

const near = (actual, expected, tolerance) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

/** The scalp sites, flat but for those named. */
const planted = (waves) =>
  scalpSignals().map(({ label }) => ({ label, sample: waves[label.slice(4, -4)] ?? (() => 0) }));

/** A new reader's marking screen, so that no test inherits another's settings. */
let readers = 1;
async function marking(files, { context, ...settings } = {}) {
  const reader = await room.server.addUser(`reader${++readers}`);
  const { id } = await room.dataset(...files);
  const trial = await room.trial({
    ...{ mode: 'annotate', dataset_ids: [id], scorer_ids: [reader.id] },
    ...settings,
  });
  const page = await room.visit(reader, `/trials/${trial.id}/mark`, context);
  const stored = async () => {
    await outboxIs(page, 'saved');
    return reader.list(`/trials/${trial.id}/annotations`);
  };
  return { page, stored };
}

async function keys(page, ...names) {
  for (const name of names.flat()) await page.keyboard.press(name);
  await drawnPage(page);
}

const times = (count, key) => Array(count).fill(key);
const result = (page) => page.locator('.tool-result').textContent();
const ruler = (page) => page.locator('.ruler dd').allTextContents();
const announced = (page) => page.locator('.tool-announcer').textContent();

/** The height in pixels of the ink on the trace canvas, about a row, between two times. */
async function inkHeight(page, channel, from, to, reach) {
  const [a, b] = [await pointAt(page, channel, from), await pointAt(page, channel, to)];
  const measure = (canvas, [left, right, top, bottom]) => {
    const { x, y } = canvas.getBoundingClientRect();
    const { data, width } = canvas
      .getContext('2d')
      .getImageData(left - x, top - y, right - left, bottom - top);
    const lines = [];
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] > 128 && data[i + 1] < 150) lines.push(Math.floor(i / 4 / width));
    }
    return lines.at(-1) - lines[0];
  };
  const canvas = page.locator('.viewer-panes > .pane .pane-traces');
  return canvas.evaluate(measure, [a.x, b.x, a.y - reach, a.y + reach]);
}

test('the ruler, the map and the spectrum read planted values, and make no marks', async () => {
  const pulse = (t) => (t >= 2 && t < 3 ? -70 : 0);
  const signals = [
    ...planted({ F7: pulse, O2: (t) => (t >= 4 ? sine(10, 30)(t) : 0) }),
    { label: 'ECG', sample: (t) => -4 * pulse(t) },
  ];
  const { page, stored } = await marking([buildEdf({ signals })]);
  await choose(page, 'LFF', 'Off');
  await choose(page, 'HFF', 'Off');

  await page.getByRole('button', { name: 'Tools' }).click();
  await assertAccessible(page, 'the list of tools');
  await page.getByRole('button', { name: 'Ruler' }).click();
  await drag(page, ['F7-T3', 1.5], ['F7-T3', 2.5]);
  const [name, time, ...values] = await ruler(page);
  assert.deepEqual([name, ...values], ['F7-T3', '1.0 Hz', '−70.0 µV', '70.0 µV']);
  near(parseFloat(time), 1000, 8);
  await press(page, 'ArrowDown');
  assert.equal((await ruler(page))[4], '70.0 µV');
  await keys(page, 'k', times(18, 'ArrowDown'), 'Enter', times(21, 'ArrowLeft'), 'Enter');
  assert.match(await announced(page), /ECG, Time 2\d+ ms, .* start −280 µV, Peak to peak 280 µV/);
  await press(page, 'k');

  await press(page, 'v');
  await clickAt(page, 'Cz-Pz', 2.5);
  // The pulse is 63 below the page's mean, and takes a nineteenth of that into the average.
  assert.match(await result(page), /lowest F7 −59\.7\sµV, highest \w+ 3\.3\sµV/);
  const bluest = await page.locator('.voltage-map canvas').evaluate((canvas) => {
    const { data, width } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.width);
    let best = 0;
    const blue = (i) => (data[i + 3] === 255 ? data[i + 2] - data[i] : 0);
    for (let i = 0; i < data.length; i += 4) if (blue(i) > blue(best)) best = i;
    return [((best / 4) % width) / width, best / 4 / width / width];
  });
  assert.ok(bluest[0] < 0.3 && bluest[1] < 0.45, `the focus is at ${bluest}, not left and front`);
  await assertAccessible(page, 'the voltage map');

  await press(page, 'f');
  await drag(page, ['P4-O2', 5], ['P4-O2', 9]);
  assert.match(await result(page), /^P4-O2, 0:05\.0 – 0:09\.0: peak at 10\.0 Hz/);
  const powers = page.getByRole('row', { name: 'µV²' }).getByRole('cell');
  assert.equal(await powers.nth(2).textContent(), '450');
  assert.match(await page.locator('.tool-note').textContent(), /^Unfiltered/);
  await choose(page, 'HFF', '15 Hz');
  assert.match(await page.locator('.tool-note').textContent(), /^After HFF 15 Hz/);
  near(Number(await powers.nth(2).textContent()), 450 / (1 + (10 / 15) ** 4), 4);
  await assertAccessible(page, 'the spectrum');

  await press(page, 'Escape');
  assert.equal(await page.locator('.tool-panel').isVisible(), false);
  assert.deepEqual(await stored(), []);
});

test('the spectrogram fills in by parts, shows the side and the gap, and leads there', async () => {
  const rhythm = (t) => (t >= 900 && t < 960 ? sine(5, 150)(t) : 0);
  const starts = Array.from({ length: 1200 }, (_, i) => i).filter((t) => t < 300 || t >= 400);
  const signals = planted({ T3: rhythm }).map((signal) => ({ ...signal, rate: 128 }));
  const { page } = await marking([buildEdf({ format: 'EDF+D', starts, signals })]);
  let answer;
  const held = new Promise((resolve) => (answer = resolve));
  await page.route(/spectrogram\?start=[^0]/, (route) => held.then(() => route.continue()));
  await press(page, 'h');
  await page.getByText('Loading: 50%').waitFor();
  assert.equal((await press(page, 'ArrowRight')).start, 10);
  answer();
  await page.locator('.spectrogram[data-state=ready]').waitFor();

  const pixels = (time, hertz) =>
    page
      .locator('.spectrogram-strips canvas')
      .evaluateAll(
        (all, at) => all.map((canvas) => [...canvas.getContext('2d').getImageData(...at).data]),
        [time / 2, 40 - 2 * hertz, 1, 1],
      );
  const [left, right] = await pixels(930, 5);
  assert.ok(left[1] > 200 && right[1] < 50, `left ${left}, right ${right}`);
  assert.ok((await pixels(930, 15))[0][1] < 50 && (await pixels(800, 5))[0][1] < 50);
  assert.deepEqual([(await pixels(350, 5))[0][3], (await pixels(1190, 5))[1][3]], [0, 255]);

  const [strips, track, gap] = await Promise.all(
    ['.spectrogram-strips', '.position-track', '.spectrogram-gap'].map((name) =>
      page.locator(name).boundingBox(),
    ),
  );
  near(strips.x, track.x, 1);
  near(strips.width, track.width, 1);
  near(gap.x, track.x + track.width / 4, 1);
  await page.mouse.click(strips.x + (930 / 1200) * strips.width, strips.y + 10);
  const { start } = await drawnPage(page);
  near(start, 925, 2);
  assert.equal((await press(page, 'ArrowRight')).start, start + 10);
  assert.equal((await press(page, 'Shift+PageUp')).start, start + 10 - 24);
  await assertAccessible(page, 'the spectrogram');
});

test('a component stays out, under a banner, until it is put back or the recording changes', async () => {
  const blink = (t) => 60 * Math.exp(-((((t % 2) - 1) / 0.08) ** 2));
  const signals = [...planted({ Fp1: blink, O2: sine(10, 10) }), { label: 'ECG' }];
  const files = [20, 21].map((seconds) => buildEdf({ signals, seconds }));
  const { page } = await marking(files);
  const banner = page.locator('.removal-banner[data-caption]');
  const blinkAt = (time) => inkHeight(page, 'Fp1-F3', time - 0.3, time + 0.3, 18);

  let answer;
  const held = new Promise((resolve) => (answer = resolve));
  await page.route('**/ica', (route) => held.then(() => route.continue()));
  await press(page, 's');
  await drag(page, ['Cz-Pz', 0.2], ['Cz-Pz', 4.8]);
  await page.getByText('Splitting').waitFor();
  assert.equal((await press(page, 'ArrowRight')).start, 5);
  assert.equal((await press(page, 'ArrowLeft')).start, 0);
  answer();
  const first = page.getByRole('button', { name: /^IC\d .* strongest at (EEG )?Fp1/ });
  await first.click();
  near(await blinkAt(3), 0, 2);
  assert.match(await banner.textContent(), /IC1 of 0:00\.2 – 0:04\.8 .* as recorded: ECG/);
  await assertAccessible(page, 'the split view');
  await keys(page, 'Control+ArrowDown', 'Enter');
  assert.ok((await blinkAt(3)) > 12 && !(await banner.isVisible()));

  await keys(page, 'Enter', 'Escape', 'ArrowRight');
  assert.equal(await page.locator('.split-view').isVisible(), false);
  assert.ok((await blinkAt(15)) <= 2 && (await banner.isVisible()));
  assert.ok((await inkHeight(page, 'P4-O2', 14, 15, 15)) > 8, 'the alpha rhythm has gone too');
  await banner.getByRole('button', { name: 'Put back' }).click();
  assert.ok((await blinkAt(15)) > 12 && !(await banner.isVisible()));

  await splitStretch(page, { start: 11, duration: 4 });
  await first.click();
  const { recording } = await press(page, 'Escape');
  await press(page, 'End');
  await press(page, 'd');
  await page.locator(`.viewer[data-state=drawn]:not([data-recording="${recording}"])`).waitFor();
  assert.ok((await blinkAt(3)) > 12 && !(await banner.isVisible()));
});

test('a box is drawn, moved and resized by keys, and keeps its place in any montage', async () => {
  const { page, stored } = await marking([sineClip(12)], { display_limits: { split_view: false } });
  const places = async () => (await stored()).map((m) => [m.channel, m.start, m.duration]);
  await keys(page, 'k', 'ArrowDown', 'ArrowLeft');
  assert.equal(await announced(page), 'F7-T3, 0:04.900.');
  await keys(page, 'Enter', times(3, 'ArrowRight'), 'Enter');
  const [[channel]] = await places();
  assert.match(channel, /^F7-T[37]$/);
  assert.deepEqual(await places(), [[channel, 4.9, 0.3]]);
  await keys(page, 'Enter', 'ArrowUp', 'ArrowLeft', 'Shift+ArrowRight', 'Control+ArrowRight');
  await keys(page, 'Enter');
  assert.deepEqual(await places(), [['Fp1-F7', 4.804, 0.4]]);
  await keys(page, 'Enter', 'ArrowDown', 'Escape');
  assert.deepEqual(await places(), [['Fp1-F7', 4.804, 0.4]]);
  await assertAccessible(page, 'the keyboard cursor');

  await choose(page, 'Montage', 'Average');
  await page.locator('.pane-plot').first().focus();
  await keys(page, times(2, 'ArrowUp'));
  assert.match(await announced(page), /not shown, .*Fp1-F7, 400 ms/);
  const { x } = await pointAt(page, 'Cz-AVG', 5);
  const opacity = (canvas, x) =>
    canvas.getContext('2d').getImageData(x - canvas.getBoundingClientRect().x, 10, 1, 1).data[3];
  assert.ok((await page.locator('.pane-overlay').first().evaluate(opacity, x)) > 40);
  assert.deepEqual(await places(), [['Fp1-F7', 4.804, 0.4]]);

  await keys(page, 'k', 's');
  await page.keyboard.down('Shift');
  await drag(page, ['Cz-AVG', 1], ['Cz-AVG', 4]);
  await page.getByText('The split view is off').waitFor();
  assert.equal(await page.locator('.split-view').isVisible(), false);
});

test('a finger draws, moves and resizes a box', async () => {
  const { page, stored } = await marking([sineClip(13)], { context: { hasTouch: true } });
  const screen = await page.context().newCDPSession(page);
  const swipe = async (from, to) => {
    const [a, b] = [await pointAt(page, ...from), await pointAt(page, ...to)];
    const touch = (type, ...touchPoints) =>
      screen.send('Input.dispatchTouchEvent', { type, touchPoints });
    await touch('touchStart', a);
    await touch('touchMove', { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });
    await touch('touchMove', b);
    await touch('touchEnd');
    await drawnPage(page);
    return (await stored()).map((m) => [m.channel, m.start.toFixed(1), m.duration.toFixed(1)]);
  };
  assert.deepEqual(await swipe(['Fp1-F7', 6], ['Cz-Pz', 6.3]), []);
  assert.deepEqual(await swipe(['F3-C3', 2], ['F3-C3', 3]), [['F3-C3', '2.0', '1.0']]);
  assert.deepEqual(await swipe(['F3-C3', 2.5], ['F4-C4', 2.5]), [['F4-C4', '2.0', '1.0']]);
  // A mouse would miss the edge from here.
  assert.deepEqual(await swipe(['F4-C4', 3.09], ['F4-C4', 4.09]), [['F4-C4', '2.0', '2.0']]);
});

test('a bipolar file explains why it has no voltage map', async () => {
  const signals = ['Fp1-F7', 'F7-T7', 'Fp2-F8'].map((label) => ({ label, sample: sine(3, 20) }));
  const { page } = await marking([buildEdf({ signals })]);
  await press(page, 'v');
  assert.match(await result(page), /only bipolar pairs/);
});

test('taking out the frontal components removes real blinks', needsSharedData, async (t) => {
  const { page } = await marking([readFileSync(sharedData('recordings/eegmmidb/S003R01.edf'))]);
  await choose(page, 'Sensitivity', '50 µV/mm');
  await splitStretch(page, { start: 0.2, duration: 9.6 });
  await press(page, 'l');
  const swings = async () => {
    const all = [];
    for (const time of [1.8, 5.4, 7.5, 9]) {
      await drag(page, ['Fp1-F7', time - 0.35], ['Fp1-F7', time + 0.3]);
      const [channel, , , , peakToPeak] = await ruler(page);
      assert.equal(channel, 'Fp1-F7');
      all.push(parseFloat(peakToPeak));
    }
    return all;
  };
  const before = await swings();
  const frontal = page.getByRole('button', { name: /^IC\d+ .* strongest at (Fp|AF)/i });
  assert.ok((await frontal.count()) <= 4);
  for (const button of await frontal.all()) await button.click();
  const after = await swings();
  t.diagnostic(`${await frontal.count()} components: ${before} became ${after} uV`);
  after.forEach((value, i) => assert.ok(value < before[i] / 3, `${before} became ${after}`));

  // The largest alone leaves a remnant, and the banner offers the rest; also with the cursor on.
  for (const key of ['k', 'Control+ArrowUp', 'Control+ArrowDown', 'Enter']) await press(page, key);
  await page.getByText(/IC1 of .* can look like a spike/).waitFor();
  const remnant = await swings();
  await page.getByRole('button', { name: /^Also take out/ }).click();
  const rest = await swings();
  assert.ok(Math.max(...rest) < Math.max(...remnant), `${remnant} became ${rest}`);
  rest.forEach((value, i) => assert.ok(value < before[i] / 3, `${before} became ${rest}`));
});
