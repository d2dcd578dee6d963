// How fast recordings are read and uploaded, each against a standard tool in the same run.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { TEN_TWENTY, writeLongEdf } from '../support/edf.js';
import { program, scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { machine, report } from './report.js';
import { percentile } from './stopwatch.js';

const UPLOAD_BYTES = 2e9;
const UPLOAD_ROUNDS = 3;

const median = (values) => percentile(values, 0.5);

const noise = (count, rate) =>
  Array.from({ length: count }, (_, i) => ({
    label: `EEG ${TEN_TWENTY[i] ?? i}-REF`,
    rate,
    sample: () => 200 * Math.random() - 100,
  }));

export function page() {
  console.log(`Reading ten seconds of every signal, against EDFlib\n${machine()}\n`);
  const path = join(scratch(), 'pages.edf');
  for (const [format, count, rate, seconds, pages] of [
    ['EDF+C', 21, 256, 3600, 2000],
    ['EDF+C', 64, 512, 1800, 500],
    ['BDF+C', 64, 2048, 300, 100],
    ['EDF+C', 512, 1000, 120, 40],
  ]) {
    writeLongEdf(path, { format, signals: noise(count, rate), seconds });
    const lines = execFileSync(join(dirname(program), 'bench', 'page'), [path, `${pages}`]);
    const laps = `${lines}`.trim().split('\n');
    const [ours, theirs, opening] = [0, 1, 2].map(
      (column) => median(laps.map((lap) => Number(lap.split(' ')[column]))) / 1000,
    );
    const ratio = theirs / ours;
    const figures = `${ratio.toFixed(1)}x (${ours.toFixed(3)} and ${theirs.toFixed(3)} ms)`;
    report(`${format}, ${count} signals at ${rate} Hz`, figures, '>= 5x', ratio >= 5);
    report('  with our opening and allocating', `${(theirs / opening).toFixed(1)}x`);
  }
  fs.rmSync(path);
}

async function secondsOf(work) {
  execFileSync('sync'); // So that neither side pays for what the other wrote.
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function megabytes(pid, field) {
  const status = fs.readFileSync(`/proc/${pid}/status`, 'utf8');
  return (Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)[1]) * 1024) / 1e6;
}

async function send(server, dataset, path) {
  const sending = request(`${server.url}/api/v1/datasets/${dataset}/recordings?name=long.edf`, {
    method: 'POST',
    headers: { ...server.admin.headers, 'Content-Length': fs.statSync(path).size },
  });
  const file = fs.createReadStream(path, { highWaterMark: 1 << 20 });
  const [[response]] = await Promise.all([once(sending, 'response'), pipeline(file, sending)]);
  assert.equal(response.statusCode, 201, JSON.stringify(await json(response)));
}

async function uploadOnce(path) {
  const server = await startServer();
  try {
    const { id } = await server.admin.post('/datasets', { name: 'Benchmark' });
    const { pid } = server.child;
    fs.writeFileSync(`/proc/${pid}/clear_refs`, '5'); // Forgets the peak that signing in made.
    const before = megabytes(pid, 'VmRSS');
    const seconds = await secondsOf(() => send(server, id, path));
    return { seconds, extra: megabytes(pid, 'VmHWM') - before };
  } finally {
    await server.stop();
    fs.rmSync(server.data, { recursive: true });
  }
}

export async function upload() {
  console.log(`Uploading 2 GB over HTTP, against cp and then b2sum\n${machine()}\n`);
  const [path, copy] = ['long.edf', 'copy.edf'].map((name) => join(scratch(), name));
  writeLongEdf(path, { signals: noise(32, 256), seconds: Math.ceil(UPLOAD_BYTES / 32 / 512) });
  const ratios = [];
  let extra = 0;
  for (let round = 1; round <= UPLOAD_ROUNDS; round++) {
    const theirs = await secondsOf(() => {
      execFileSync('cp', ['--reflink=never', path, copy]);
      execFileSync('b2sum', [copy]);
    });
    fs.rmSync(copy);
    const ours = await uploadOnce(path);
    ratios.push(theirs / ours.seconds);
    extra = Math.max(extra, ours.extra);
    report(`Round ${round}`, `${ours.seconds.toFixed(1)} s against ${theirs.toFixed(1)} s`);
  }
  fs.rmSync(path);
  report('Speed, as a share of theirs', median(ratios).toFixed(2), '>= 0.5', median(ratios) >= 0.5);
  report('Extra memory, at its peak', `${extra.toFixed(1)} MB`, '< 50 MB', extra < 50);
}
