// From releasing the mouse to seeing components, on public recordings; see docs/benchmarks.md.
// It reports goals as met or missed, and never fails on a timing.
//
//   node tests/bench/split.js [iiic] [eegmat] [eegmmidb]     (all, by default)
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { launchBrowser } from '../browser/browser.js';
import { drawnPage } from '../browser/reading.js';
import { needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset } from '../support/study.js';
import { machine, report } from './report.js';
import { split, timeLaps } from './split-laps.js';
import { percentile, Stopwatch } from './stopwatch.js';

const GOAL_MS = 100;
const REST_MS = 250;
const FILES = 5;
const STRETCHES_A_FILE = 4;
const viewport = { width: 1920, height: 1080 };

const COLLECTIONS = {
  iiic: '19 channels at 200 Hz',
  eegmat: '19 channels at 500 Hz',
  eegmmidb: '64 channels at 160 Hz',
};

/** Runs in the page: the least that any client of the JSON answer must do. */
async function fetchJson({ id, start }) {
  const began = performance.now();
  const response = await fetch(`api/v1/recordings/${id}/ica`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ start, duration: 10 - start }),
  });
  const { compute_ms: solver } = await response.json();
  if (!response.ok) throw new Error(`The server answered ${response.status}`);
  return { wall: performance.now() - began, solver };
}

/** A new document, so that the browser's cache of components is empty and its code is cold. */
async function openAfresh(page, id) {
  await page.goto(`/#/recordings/${id}`);
  await page.reload();
  assert.deepEqual(await drawnPage(page), { recording: id, start: 0, seconds: 10 });
  await page.waitForLoadState('networkidle');
  return Stopwatch.on(page, timeLaps);
}

async function measure(page, id, laps) {
  const insets = Array.from({ length: STRETCHES_A_FILE }, (_, i) => 5 + 3 * i);
  let stopwatch = await openAfresh(page, id);
  laps.first.push(await split(stopwatch, 2));
  for (const [i, inset] of insets.entries()) {
    laps.fresh.push(await split(stopwatch, inset));
    laps.browser.push(await split(stopwatch, inset));
    laps.rested.push(await split(stopwatch, inset + 20, REST_MS));
    laps.json.push(await page.evaluate(fetchJson, { id, start: 0.1 + 0.01 * i }));
    laps.redraw.push(
      await stopwatch.time(() => page.keyboard.press(i % 2 ? 'ArrowUp' : 'ArrowDown')),
    );
  }
  stopwatch = await openAfresh(page, id);
  await split(stopwatch, 2);
  for (const inset of insets) laps.server.push(await split(stopwatch, inset));
}

const ROWS = {
  fresh: { title: 'A new stretch', hasGoal: true, solves: true },
  first: { title: 'The first after loading the page', hasGoal: true, solves: true },
  rested: { title: `Released after ${REST_MS} ms at rest`, hasGoal: true },
  server: { title: 'Repeated, from the server', hasGoal: true },
  browser: { title: 'Repeated, from the browser', hasGoal: true },
  json: { title: 'Baseline: JSON, nothing drawn', solves: true },
  redraw: { title: 'Baseline: redraw the traces' },
};

function reportLaps({ title, hasGoal, solves }, laps) {
  const of = (clock, share) =>
    percentile(
      laps.map((lap) => lap[clock]),
      share,
    );
  const solver = solves ? `, solver ${of('solver', 0.5).toFixed(0)}` : '';
  const figures = `${of('wall', 0.5).toFixed(0)} ms, p95 ${of('wall', 0.95).toFixed(0)}${solver}`;
  const goal = hasGoal ? [`p95 < ${GOAL_MS} ms`, of('wall', 0.95) < GOAL_MS] : [];
  report(`  ${title}`, figures, ...goal);
}

async function collection(server, page, name) {
  const files = readdirSync(sharedData('recordings', name))
    .filter((file) => file.endsWith('.edf'))
    .slice(0, FILES)
    .map((file) => readFileSync(sharedData('recordings', name, file)));
  const laps = Object.fromEntries(Object.keys(ROWS).map((row) => [row, []]));
  for (const id of (await addDataset(server.admin, files)).recordings) {
    await measure(page, id, laps);
  }
  report(`${COLLECTIONS[name]} (${name})`, 'Median', 'Goal');
  for (const [row, description] of Object.entries(ROWS)) reportLaps(description, laps[row]);
}

async function run(names) {
  const [server, browser] = await Promise.all([startServer(), launchBrowser({ whole: true })]);
  try {
    console.log(
      `Splitting 10 s: 1920x1080, Chromium ${browser.instance.version()} without a GPU`,
      `\n${machine()}\n`,
    );
    const page = await browser.signIn(server, server.admin, { viewport });
    for (const name of names) await collection(server, page, name);
  } finally {
    await browser.close().finally(() => server.stop());
  }
}

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(COLLECTIONS);
for (const name of wanted) {
  assert.ok(name in COLLECTIONS, `The collections are ${Object.keys(COLLECTIONS)}`);
}
if (needsSharedData.skip) console.log(`The split view is not timed: it ${needsSharedData.skip}.`);
else await run(wanted);
