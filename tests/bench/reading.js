// How fast the reading screen is, through the real server and real keys; see docs/benchmarks.md.
// It reports goals as met or missed, and never fails on a timing.
//
//   node tests/bench/reading.js [drawing] [marked] [dense] [long] [wide]     (all, by default)
import assert from 'node:assert/strict';
import { launchBrowser } from '../browser/browser.js';
import { choose, drawnPage, rowLabels } from '../browser/reading.js';
import { startServer } from '../support/server.js';
import { mark, openTrial } from '../support/study.js';
import { openPeer } from './peer.js';
import { BLOCK_SECONDS, simulatedBlock, upload } from './recordings.js';
import { machine, report } from './report.js';
import { percentile, Stopwatch } from './stopwatch.js';

const FRAME_MS = 16;
const LAPS = 100;
const WARM_UP_LAPS = 5;
const OPENINGS = 15;
const DAY_SECONDS = 24 * 3600;
const viewport = { width: 1920, height: 1080 };

const of = (laps, clock, share) =>
  percentile(
    laps.map((lap) => lap[clock]),
    share,
  );

function reportLaps(what, laps, hasGoal) {
  const figures = [of(laps, 'wall', 0.5), of(laps, 'wall', 0.95), of(laps, 'cpu', 0.5)];
  const [median, slow, cpu] = figures.map((ms) => ms.toFixed(1));
  const goal = hasGoal ? [`p95 <= ${FRAME_MS} ms`, figures[1] <= FRAME_MS] : [];
  report(what, `${median} ms, p95 ${slow}, cpu ${cpu}`, ...goal);
}

/** A recording as it was recorded, so that each channel has a row, at the default settings. */
async function openViewer({ server, browser }, id, channels, deviceScaleFactor = 1) {
  const reader = await server.addUser(
    `admin${(await server.admin.list('/users')).length}`,
    'admin',
  );
  const page = await browser.signIn(server, reader, { viewport, deviceScaleFactor });
  await page.goto(`/#/recordings/${id}`);
  await drawnPage(page);
  assert.equal((await choose(page, 'Montage', 'As recorded')).seconds, 10);
  assert.equal((await rowLabels(page)).length, channels);
  await page.evaluate(() => document.activeElement.blur());
  return page;
}

const key = (name) => (page) => page.keyboard.press(name);

/** Runs each [stopwatch, action] in turn, round after round, so that all meet the same load. */
async function race(count, ...entries) {
  const laps = entries.map(() => []);
  for (let round = 0; round < WARM_UP_LAPS + count; round++) {
    for (const [i, [stopwatch, act]] of entries.entries()) {
      const lap = await stopwatch.time((page) => act(page, round));
      if (round >= WARM_UP_LAPS) laps[i].push(lap);
    }
  }
  return laps;
}

async function drawing(bench, deviceScaleFactor) {
  const { server, browser, dataset, block } = bench;
  const hasGoals = deviceScaleFactor === 1;
  const suffix = hasGoals ? '' : `, pixel ratio ${deviceScaleFactor}`;
  const id = await upload(server, dataset, block, 1800 * deviceScaleFactor);
  const page = await openViewer(bench, id, block.length, deviceScaleFactor);
  const size = await page.locator('.pane-plot').first().boundingBox();
  const peer = await openPeer(browser, { viewport, deviceScaleFactor }, block, size);
  const ours = await Stopwatch.on(page);
  const turn = key('ArrowRight');
  const [turns, peers] = await race(LAPS, [ours, turn], [await Stopwatch.on(peer), turn]);
  assert.equal((await drawnPage(page)).start, 10 * (WARM_UP_LAPS + LAPS));
  await peer.context().close();
  reportLaps(`Turn a page${suffix}`, turns, hasGoals);
  reportLaps(`uPlot, same samples${suffix}`, peers, false);
  const ratios = [0.5, 0.95].map((share) => of(turns, 'wall', share) / of(peers, 'wall', share));
  const goal = hasGoals ? ['<= 1', Math.max(...ratios) <= 1] : [];
  report(
    `Ratio to uPlot${suffix}`,
    `${ratios[0].toFixed(2)}, p95 ${ratios[1].toFixed(2)}`,
    ...goal,
  );

  if (hasGoals) {
    const lff = await page.getByLabel('LFF', { exact: true }).elementHandle();
    const changes = {
      sensitivity: (_, round) => page.keyboard.press(round % 2 ? 'ArrowUp' : 'ArrowDown'),
      filter: (_, round) => lff.selectOption({ label: round % 2 ? '0.3 Hz' : '1 Hz' }),
      montage: key('m'),
    };
    for (const [name, act] of Object.entries(changes)) {
      reportLaps(`Change ${name}`, (await race(LAPS, [ours, act]))[0], true);
    }
  }
  await page.context().close();
}

/** Marks go on a layer of their own, which a page without any does not pay for. */
async function marked({ server, browser, block }) {
  const { admin } = server;
  const reader = await server.addUser('marker');
  const dataset = await admin.post('/datasets', { name: 'Marked' });
  dataset.recordings = [await upload(server, dataset.id, block, 1200)];
  const trial = await openTrial(admin, [reader], { dataset, mode: 'annotate_classify' });
  for (let start = 1; start < 1200; start += 10 / 3) {
    await mark(reader, trial, { start, channel: block[2].label, class: 'epileptiform' });
  }
  const page = await browser.signIn(server, reader, { viewport });
  await page.goto(`/#${trial.path}/mark`);
  await choose(page, 'Montage', 'As recorded');
  await page.evaluate(() => document.activeElement.blur());
  const [turns] = await race(LAPS, [await Stopwatch.on(page), key('ArrowRight')]);
  assert.equal((await drawnPage(page)).start, 10 * (WARM_UP_LAPS + LAPS));
  reportLaps('Turn a page with three marks', turns, true);
  await page.context().close();
}

/** Milliseconds from following a link to a recording until the frame with its traces is done. */
async function firstPage(page, id) {
  await page.goto('/#/datasets');
  await page.locator('.viewer').waitFor({ state: 'detached' });
  await page.getByRole('heading', { name: 'Datasets', exact: true }).waitFor();
  return page.evaluate(async (id) => {
    const start = performance.now();
    location.hash = `/recordings/${id}`;
    while (!document.querySelector(`.viewer[data-state=drawn][data-recording="${id}"]`)) {
      await new Promise(requestAnimationFrame);
    }
    await scheduler.postTask(() => {});
    return performance.now() - start;
  }, id);
}

async function long(bench) {
  const { server, dataset, block } = bench;
  const clip = await upload(server, dataset, block, BLOCK_SECONDS);
  const day = await upload(server, dataset, block, DAY_SECONDS);
  const page = await openViewer(bench, clip, block.length);
  const session = await page.context().newCDPSession(page);
  const times = [[], []];
  for (let i = 0; i < 2 * OPENINGS; i++) {
    await session.send('Network.clearBrowserCache');
    times[i % 2].push(await firstPage(page, i % 2 ? day : clip));
  }
  const [short, whole] = times.map((values) => percentile(values, 0.5));
  const opening = `${(whole / short).toFixed(2)} (${whole.toFixed(0)} ms, ${short.toFixed(0)} ms)`;
  report('First page, 24 h against 30 s', opening, '<= 1.5', whole <= 1.5 * short);

  const stopwatch = await Stopwatch.on(page);
  const sizes = [];
  for (let turned = 1; turned <= 1000; turned++) {
    await stopwatch.time(key('ArrowRight'));
    if (turned % 100 === 0) sizes.push(await stopwatch.megabytes());
  }
  assert.equal((await drawnPage(page)).start, 10_000);
  const memory = [0, 4, 9].map((i) => sizes[i].toFixed(1)).join(', ');
  const isFlat = Math.max(...sizes) <= 1.05 * sizes[0];
  report('Memory at pages 100, 500, 1,000', `${memory} MB`, 'growth <= 5%', isFlat);
  await page.context().close();
}

async function wide(bench) {
  const { server, dataset } = bench;
  const fast = await simulatedBlock(server, dataset, 1000);
  const block = Array.from({ length: 256 }, (_, i) => ({
    ...fast[i % fast.length],
    label: `EEG G${i + 1}`,
  }));
  const page = await openViewer(bench, await upload(server, dataset, block, 300), block.length);
  const stopwatch = await Stopwatch.on(page);
  const [turns] = await race(20, [stopwatch, key('ArrowRight')]);
  reportLaps('256 channels at 1 kHz: turn a page', turns, false);
  const step = (_, round) => page.keyboard.press(round % 2 ? 'ArrowUp' : 'ArrowDown');
  reportLaps('256 channels at 1 kHz: sensitivity', (await race(20, [stopwatch, step]))[0], false);
  await page.context().close();
}

const PARTS = {
  drawing: (bench) => drawing(bench, 1),
  marked,
  dense: (bench) => drawing(bench, 2),
  long,
  wide,
};
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
for (const name of wanted) assert.ok(name in PARTS, `The parts are ${Object.keys(PARTS)}`);

const [server, browser] = await Promise.all([startServer(), launchBrowser({ whole: true })]);
try {
  const { id: dataset } = await server.admin.post('/datasets', { name: 'Benchmark' });
  const block = await simulatedBlock(server, dataset, 256);
  assert.equal(block.length, 21);
  console.log(
    `Reading simulated EEG: 21 channels at 256 Hz, 1920x1080, Chromium ${browser.instance.version()}`,
    `without a GPU\n${machine()}\n`,
  );
  report('', 'Median', 'Goal');
  for (const name of wanted) await PARTS[name]({ server, browser, dataset, block });
} finally {
  await browser.close().finally(() => server.stop());
}
