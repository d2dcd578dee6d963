// What the tests of jobs share: a server for them, recordings that are cheap to sweep, and waiting.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildEdf } from './edf.js';
import { scratch } from './program.js';
import { startServer } from './server.js';
import { seededRandom } from './simulated-study.js';

/** `settings` go under [jobs]. At low priority, other tests would starve the workers. */
export function startJobServer(settings = {}) {
  const file = join(scratch(), 'jobs.ini');
  const lines = Object.entries({ workers: 2, low_priority: 'no', ...settings }).map((pair) =>
    pair.join(' = '),
  );
  writeFileSync(file, `[jobs]\n${lines.join('\n')}\n`);
  return startServer({ args: ['--config', file] });
}

/** Settings that take little time, and that take seconds for each minute of EEG. */
export const BRIEF = { preset: 'sliding', backend: 'cpu' };
export const ENDLESS = { overlap: 0.9, growth: 0.06, backend: 'cpu' };

const FIELD = { Fp1: 0.2, F7: 0.7, T3: 1, T5: 0.5, F8: 0, T4: 0 };
const SPIKE_EVERY = 10;
let files = 0;

/** The peaks of the spikes in spikyFile(seconds). */
export const spikeTimes = (seconds) =>
  Array.from({ length: seconds / SPIKE_EVERY }, (_, i) => SPIKE_EVERY * (i + 0.5));

/** A file unlike any other: noise on six electrodes, with simulated spike-waves largest at T3. */
export function spikyFile(seconds) {
  const random = seededRandom(++files);
  const bump = (t, width) => Math.exp(-((t / width) ** 2));
  const spike = (time) => {
    const t = (time % SPIKE_EVERY) - SPIKE_EVERY / 2;
    return Math.abs(t) > 0.5 ? 0 : -200 * bump(t, 0.018) - 70 * bump(t - 0.16, 0.07);
  };
  const signals = Object.entries(FIELD).map(([name, weight]) => {
    let level = 0;
    const noise = () => (level = 0.8 * level + 16 * (random() - 0.5));
    return { label: `EEG ${name}-REF`, rate: 200, sample: (t) => noise() + weight * spike(t) };
  });
  return buildEdf({ signals, seconds });
}

/** The first value of `read` that is not falsy. */
export async function eventually(read) {
  for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(10)) {
    const value = await read();
    if (value) return value;
  }
  assert.fail(`It never held: ${read}`);
}

/** The job, once it passes `test`. It fails at once if the job ends otherwise. */
export const jobWhen = (client, { id }, test) =>
  eventually(async () => {
    const job = await client.get(`/jobs/${id}`);
    assert.ok(test(job) || !job.ended_at, JSON.stringify(job));
    return test(job) && job;
  });

export const finished = (client, job) => jobWhen(client, job, ({ state }) => state === 'done');

export const sweep = async (client, recording, settings = BRIEF) =>
  finished(client, await client.post(`/recordings/${recording}/sweeps`, settings));

/** The fields of /proc/PID/stat that follow the name, or null for a process that has ended. */
export function processStatus(pid) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? null : fields;
  } catch {
    return null;
  }
}

/** The ids of the server's child processes. */
export const workersOf = ({ child }) =>
  readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid && Number(processStatus(pid)?.[1]) === child.pid);
