// What a running sweep costs a reader; see docs/benchmarks.md. Spells with and without one take
// turns. It reports goals as met or missed, and never fails on a timing.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchBrowser } from '../browser/browser.js';
import { drawnPage } from '../browser/reading.js';
import { eventually, jobWhen, workersOf } from '../support/jobs.js';
import { startServer } from '../support/server.js';
import { markBody, openTrial } from '../support/study.js';
import { simulatedBlock, upload } from './recordings.js';
import { machine, report } from './report.js';
import { split, timeLaps } from './split-laps.js';
import { percentile, Stopwatch } from './stopwatch.js';

const GOAL = 1.5;
const ROUNDS = 6;
const LAPS_A_ROUND = 10;
/** A reader pauses, and meanwhile the workers have the cores and their caches. */
const PAUSE_MS = 30;
const READ_SECONDS = 1800;
const SWEPT_SECONDS_A_CORE = 3 * 3600;
const viewport = { width: 1920, height: 1080 };

async function timed(act) {
  const start = performance.now();
  await act();
  return performance.now() - start;
}

/** Each takes a lap's number, which keeps it clear of every cache, and gives milliseconds. */
async function readerActions({ server, browser }, dataset) {
  const [id] = dataset.recordings;
  const reader = await server.addUser('reader');
  const trial = await openTrial(server.admin, [reader], { dataset });
  async function viewer(laps) {
    const page = await browser.signIn(server, server.admin, { viewport });
    await page.goto(`/#/recordings/${id}`);
    await drawnPage(page);
    return Stopwatch.on(page, laps);
  }
  const [paging, splitting] = [await viewer(), await viewer(timeLaps)];
  const request = (method, path, body) =>
    timed(async () => {
      const response = await fetch(`${server.url}/api/v1${path}`, {
        method,
        headers: { ...reader.headers, Accept: 'application/octet-stream' },
        body: JSON.stringify(body),
      });
      await response.arrayBuffer();
      assert.ok(response.ok, path);
    });
  const turn = (page) => page.keyboard.press('ArrowRight');
  return {
    'Turn a page, in Chromium': async () => (await paging.time(turn)).wall,
    'Split 10 s, in Chromium': async (lap) => (await split(splitting, 2 + lap)).wall,
    'Request a page of samples': (lap) =>
      request('GET', `/recordings/${id}/signal?start=${10 * lap}&duration=10`),
    'Request components of 10 s': (lap) =>
      request('POST', `/recordings/${id}/ica`, { start: 10 * lap, duration: 10 }),
    'Save a mark': (lap) =>
      request('PUT', `${trial.path}/annotations/${randomUUID()}`, markBody(trial, { start: lap })),
  };
}

function reportRatios(title, idle, busy) {
  for (const [name, share] of [
    [title, 0.5],
    ['  95th percentile', 0.95],
  ]) {
    const [without, beside] = [percentile(idle, share), percentile(busy, share)];
    const figures = `${without.toFixed(1)} ms, ${beside.toFixed(1)} ms, ${(beside / without).toFixed(2)} x`;
    report(name, figures, `at most ${GOAL} x`, beside <= GOAL * without);
  }
}

async function run(bench) {
  const { server } = bench;
  const { admin } = server;
  const [dataset, others] = [
    await admin.post('/datasets', { name: 'Read' }),
    await admin.post('/datasets', { name: 'Swept' }),
  ];
  const block = await simulatedBlock(server, others.id, 256);
  dataset.recordings = [await upload(server, dataset.id, block, READ_SECONDS)];
  const swept = await upload(
    server,
    others.id,
    block,
    SWEPT_SECONDS_A_CORE * availableParallelism(),
  );
  const actions = Object.entries(await readerActions(bench, dataset));
  const job = await admin.post(`/recordings/${swept}/sweeps`, { backend: 'cpu' });
  const path = `/jobs/${job.id}`;

  let lap = 0;
  async function spell(laps) {
    for (let i = 0; i < LAPS_A_ROUND; i++, lap++) {
      for (const [k, [, act]] of actions.entries()) {
        await sleep(PAUSE_MS);
        laps[k].push(await act(lap));
      }
    }
  }
  const [warmUp, idle, busy] = [0, 1, 2].map(() => actions.map(() => []));
  const cancels = [];
  let workers;
  await spell(warmUp);
  for (let round = 0; round < ROUNDS; round++) {
    const { progress } = await admin.post(`${path}/retry`);
    const begun = await jobWhen(admin, job, (now) => now.progress > progress);
    await spell(busy);
    const now = await admin.get(path);
    assert.ok(now.state === 'running' && now.progress > begun.progress, 'The sweep stood still');
    workers = workersOf(server).length;
    const cancel = async () => {
      await admin.post(`${path}/cancel`);
      await eventually(() => workersOf(server).length === 0);
    };
    cancels.push(await timed(cancel));
    await spell(idle);
  }
  console.log(`A reader beside a sweep of simulated EEG by ${workers} workers, on ${machine()}`);
  report(`Median of ${idle[0].length}`, 'Alone, beside the sweep, ratio', 'Goal');
  actions.forEach(([title], k) => reportRatios(title, idle[k], busy[k]));
  report('Cancel, until no worker is left', `at most ${Math.max(...cancels).toFixed(0)} ms`);
}

const [server, browser] = await Promise.all([startServer(), launchBrowser({ whole: true })]);
await run({ server, browser }).finally(() => browser.close().finally(() => server.stop()));
