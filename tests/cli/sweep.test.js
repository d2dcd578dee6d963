// `eegnet sweep`: the times and channels of planted spikes, in recordings of every shape.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { buildEdf, noise } from '../support/edf.js';
import { eegnet, needsSharedData, scratch, sharedData } from '../support/program.js';

const FIELD = { Fp1: -20, F7: -160, T3: -100, T5: -30, O1: 0 };
const HEADER = 'onset\tduration\ttrial_type\tchannel\tscore';

/** Noise, with a spike at each of `times`. */
function recording(times, { field = FIELD, rate = 200, ...options }) {
  const spikes = (t) => times.reduce((sum, at) => sum + Math.exp(-(((t - at) / 0.02) ** 2)), 0);
  const signals = Object.entries(field).map(([label, size], i) => {
    const background = noise(i + 1);
    return { label: label.trim(), rate, sample: (t) => background(t) / 4 + size * spikes(t) };
  });
  const path = join(scratch(), 'recording.edf');
  writeFileSync(path, buildEdf({ signals, ...options }));
  return path;
}

const run = (path, options = '') => eegnet(['sweep', path, ...options.split(' ').filter(Boolean)]);

function parse(table) {
  const rows = table.trimEnd().split('\n').slice(1);
  return rows.map((row) => {
    const [onset, duration, type, channel, score] = row.split('\t');
    return { onset: +onset, duration: +duration, type, channel, score: +score };
  });
}

function sweep(path, options) {
  const { status, stdout, stderr } = run(path, options);
  assert.equal(status, 0, stderr);
  assert.equal(stdout.split('\n')[0], HEADER);
  return parse(stdout);
}

const middle = ({ onset, duration }) => onset + duration / 2;

function assertFound(events, times, channel = 'Fp1-F7') {
  assert.equal(events.length, times.length, JSON.stringify(events));
  events.forEach((event, i) => {
    assert.ok(Math.abs(middle(event) - times[i]) < 0.008, `${middle(event)} is not ${times[i]}`);
    assert.deepEqual([event.type, event.channel], ['spike', channel]);
  });
}

function assertRefused(path, options, message, status) {
  const result = run(path, options);
  assert.deepEqual([result.status, result.stdout], [status, '']);
  assert.match(result.stderr, message);
}

const TIMES = [0.2, 4.4, 9.1, 12.8];
const short = recording(TIMES, { seconds: 13 });

for (const preset of ['published', 'quick', 'sliding']) {
  test(`${preset} finds each spike once, to the recording's ends`, () => {
    assertFound(sweep(short, `--preset ${preset}`), TIMES);
  });
}

test('OpenCL finds the same spikes', () => {
  const { stdout, stderr } = run(short, '--preset quick --backend opencl');
  assertFound(parse(stdout), TIMES);
  assert.equal(stderr, '4 events in 13 windows of 5 channels, on opencl.\n');
});

test('options change a preset, in any order', () => {
  const { stderr } = run(short, '--min-window 2 --max-window 2 --overlap 0.75 --preset quick');
  assert.match(stderr, / in 23 windows /);
  const all = sweep(short, '--preset quick');
  const best = Math.max(...all.map(({ score }) => score));
  assert.equal(sweep(short, `--preset quick --min-score ${best - 0.01}`).length, 1);
});

test('a spike between two parts is found once, on any number of threads', () => {
  const times = [30, 60, 61.3, 119.99, 150];
  const path = recording(times, { seconds: 180, rate: 128 });
  const events = sweep(path, '--preset quick --threads 3');
  assertFound(events, times);
  assert.deepEqual(sweep(path, '--preset quick --threads 1'), events);
});

test('a fast recording keeps its times', () => {
  for (const rate of [500, 2048]) {
    assertFound(
      sweep(recording([2.5, 5.123], { seconds: 7, rate }), '--preset quick'),
      [2.5, 5.123],
    );
  }
});

test('gaps are passed over, and so is a stretch shorter than any window', () => {
  const starts = [0, 1, 2, 3, 10, 20, 21, 22, 23];
  const path = recording([3.8, 10.5, 20.2], { format: 'EDF+D', starts });
  assertFound(sweep(path, '--preset quick'), [3.8, 20.2]);
});

test('other channels are named as stored; of two with one label, the first', () => {
  const bipolar = { 'FP1-F7': 100, 'F7-T7': -120, 'T7-P7': -50, 'F7-T7 ': -130 };
  assertFound(
    sweep(recording([3], { seconds: 7, field: bipolar }), '--preset quick'),
    [3],
    'F7-T7',
  );
  const apart = { F7: -30, C4: -150, O1: 0, Pz: -60 };
  assertFound(sweep(recording([3], { seconds: 7, field: apart }), '--preset quick'), [3], 'C4');
});

test('a flat recording has a header and no events', () => {
  const path = join(scratch(), 'flat.edf');
  writeFileSync(path, buildEdf({ signals: [{ label: 'C3' }, { label: 'C4' }] }));
  assert.deepEqual(sweep(path), []);
});

test('what cannot be swept is refused, with the limit', () => {
  assertRefused(short, '--min-window 20 --max-window 20', /shortest window lasts 20 s/, 1);
  assertRefused(recording([], { rate: 2 }), '', /at least 40 samples, which at 2 Hz is 20 s/, 1);
  const slow = recording([], { rate: 64, seconds: 3 });
  assertRefused(slow, '--max-window 4 --growth 10', /at least 40 samples.*longest.* 0\.5 s/, 1);
  assertRefused(slow, '--growth 10', /shortest window lasts 5\.5 s/, 1);
  assertRefused(recording([], { field: { C3: 0 } }), '', /two or more EEG/, 1);
  assertRefused(join(scratch(), 'absent.edf'), '', /absent\.edf|No such file/, 1);
  assertRefused(short, '--overlap 1', /overlap must be from 0 to 0\.9, not 1\./, 2);
  assertRefused(short, '--max-window 0.4', /max_window must be from 0\.5 to 30/, 2);
  assertRefused(short, '--growth 0.01', /320 lengths of window, and 64 are allowed/, 2);
  assertRefused(short, '--growth much', /--growth takes a number/, 2);
  assertRefused(short, '--preset slow', /no preset 'slow'/, 2);
  assertRefused(short, '--threads 1.5', /--threads takes 1 to 256/, 2);
  assertRefused(short, '--fast', /'--fast' is not an option/, 2);
});

test('simulated spikes in real EEG are found', needsSharedData, () => {
  const name = sharedData('planted', 'train', 'Subject01');
  const planted = parse(readFileSync(`${name}_events.tsv`, 'utf8'));
  const events = sweep(`${name}.edf`, '--preset quick');
  const found = planted.filter((spike) =>
    events.some((event) => Math.abs(middle(event) - middle(spike)) <= spike.duration / 2 + 0.05),
  );
  assert.ok((2 * found.length) / (planted.length + events.length) > 0.8);
});
