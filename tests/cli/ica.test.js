// `eegnet ica`: which channels and samples it takes, what it prints, and what it refuses.
import assert from 'node:assert/strict';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { buildEdf, noise, sine, TEN_TWENTY } from '../support/edf.js';
import { eegnet, eegnetJson, needsSharedData, scratch, sharedData } from '../support/program.js';

const BACKENDS = ['cpu', 'opencl'];

function file(options) {
  const path = join(scratch(), 'recording.edf');
  writeFileSync(path, buildEdf(options));
  return path;
}

const ica = (path, options = '', env = {}) =>
  eegnetJson(['ica', path, ...options.split(' ').filter(Boolean)], { env });

function assertRefused(path, options, message, status = 1) {
  const result = eegnet(['ica', path, ...options.split(' ').filter(Boolean)]);
  assert.deepEqual([result.status, result.stdout], [status, '']);
  assert.match(result.stderr, message);
}

const signals = (labels, options) =>
  labels.map((label, i) => ({ label, sample: noise(i + 1), ...options }));

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
function centred(values) {
  const mean = sum(values) / values.length;
  return values.map((value) => value - mean);
}
function correlation(first, second) {
  const [a, b] = [centred(first), centred(second)];
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
}

const sources = [noise(1), noise(2), sine(7.3, 30), (t) => 60 * ((t * 3.1) % 1)];
const planted = [
  [1, 0.6, -0.4, 0.3],
  [0.5, 1, 0.7, -0.6],
  [-0.3, 0.4, 1, 0.8],
  [0.7, -0.5, 0.2, 1],
].map((weights, i) => ({
  label: `ch${i + 1}`,
  sample: (t) => 100 + sum(sources.map((source, s) => weights[s] * source(t))),
}));
const mixture = file({ signals: planted, seconds: 20 });

for (const backend of BACKENDS) {
  test(`${backend} finds planted sources, as unmixing times the centred microvolts`, () => {
    const result = ica(mixture, `--start 1.001 --duration 16 --unfiltered --backend ${backend}`);
    assert.deepEqual(result.notes, []);
    assert.deepEqual(result.channels, ['ch1', 'ch2', 'ch3', 'ch4']);
    assert.deepEqual(
      [result.backend, result.estimator, result.converged, result.rate, result.start],
      [backend, 'all_pairs', true, 256, 257 / 256],
    );
    assert.ok(result.compute_ms > 0);
    assert.ok(Math.abs(sum(result.variance_shares) - 1) < 1e-5);

    const times = Array.from({ length: 16 * 256 }, (_, i) => (257 + i) / 256);
    for (const source of sources) {
      const wave = times.map(source);
      assert.ok(result.components.some((row) => Math.abs(correlation(row, wave)) > 0.99));
    }
    const input = planted.map(({ sample }) => centred(times.map(sample)));
    times.forEach((_, t) => {
      const [volts, values] = [input, result.components].map((rows) => rows.map((row) => row[t]));
      result.unmixing.forEach((row, i) => assert.ok(Math.abs(dot(row, volts) - values[i]) < 0.02));
      result.mixing.forEach((row, c) => assert.ok(Math.abs(dot(row, values) - volts[c]) < 0.06));
    });
  });

  test(`${backend} gathers real blinks in one frontal component`, needsSharedData, () => {
    const path = sharedData('recordings', 'eegmmidb', 'S003R01.edf');
    const result = ica(path, `--duration 10 --backend ${backend}`);
    assert.equal(result.backend, backend);
    const map = result.mixing.map((row) => row[0]);
    assert.match(result.channels[map.indexOf(Math.max(...map))], /^(Fp|Af)/);
    const blinks = [1.8, 5.4, 7.5, 9.0];
    const during = (times) =>
      result.components[0].filter((_, i) => times.some((t) => Math.abs(i / result.rate - t) < 0.3));
    for (const time of blinks) assert.ok(Math.max(...during([time])) > 3, `blink at ${time} s`);
    assert.ok(dot(during(blinks), during(blinks)) / result.components[0].length > 0.8);
  });
}

test('the estimator can be chosen', () => {
  const result = ica(mixture, '--estimator neighbours');
  assert.equal(result.estimator, 'neighbours');
  assert.notDeepEqual(result.unmixing, ica(mixture).unmixing);
});

test('drift is filtered out unless asked otherwise', () => {
  const drifting = { label: 'a', sample: (t) => noise(9)(t) + 100 * t };
  const path = file({ signals: [drifting, ...signals(['b', 'c'])] });
  assert.ok(ica(path, '--unfiltered').mixing[0][0] > 250);
  assert.ok(ica(path, '--start 3 --duration 4').mixing[0].every((weight) => weight < 30));
});

test('takes scalp electrodes, else bipolar channels, else other voltages', () => {
  const never = [
    { label: 'EKG1', sample: noise(20) },
    { label: 'Temp', unit: 'degC', sample: noise(21) },
    { label: 'Cz', header: { digitalMin: 0, digitalMax: 0 } },
  ];
  const others = ['A1-A2', 'EOG left', 'X1'];
  const bipolar = ['Fp1-F7', 'F7-T3', 'T3-T5'];
  const scalp = ['EEG O1-REF', 'EEG O2-REF', 'EEG P3-REF'];
  for (const [labels, expected] of [
    [[...others, ...bipolar, 'EEG A1-REF', ...scalp], scalp],
    [[...others, ...bipolar], bipolar],
    [others, others],
  ]) {
    const result = ica(file({ signals: [...never, ...signals(labels)], seconds: 2 }));
    assert.deepEqual(result.channels, expected);
    assert.deepEqual(
      result.indices,
      expected.map((label) => never.length + labels.indexOf(label)),
    );
  }
  assertRefused(file({ signals: [...never, ...signals(['O1'])] }), '', /two or more/);
});

test('keeps the commonest rate, and says so', () => {
  const mixed = [...signals(['Fz'], { rate: 512 }), ...signals(['C3', 'C4'], { rate: 128 })];
  const result = ica(file({ signals: mixed }));
  assert.deepEqual([result.channels, result.rate], [['C3', 'C4'], 128]);
  assert.match(result.notes[0], /2 of 3 channels sampled at 128 Hz/);
});

test("an average reference has one component fewer, despite the file's rounding", () => {
  const average = (t) => sum(TEN_TWENTY.map((_, i) => noise(i)(t))) / TEN_TWENTY.length;
  const sites = TEN_TWENTY.map((label, i) => ({ label, sample: (t) => noise(i)(t) - average(t) }));
  for (const format of ['EDF', 'BDF']) {
    const path = file({ format, signals: sites, seconds: 4 });
    for (const result of [ica(path), ica(path, '--unfiltered')]) {
      assert.deepEqual([result.mixing.length, result.mixing[0].length], [19, 18]);
      assert.match(result.notes[0], /rank 18/);
    }
  }
});

test('a window is cut only with a note, or refused with the limit', () => {
  const path = file({ signals: signals(['C3', 'C4'], { rate: 100 }), seconds: 130 });
  const seconds = (result) => result.components[0].length / result.rate;
  const [whole, tail, over] = ['', '--start 125', '--start 125 --duration 10'].map((options) =>
    ica(path, options),
  );
  assert.deepEqual([whole, tail, over].map(seconds), [120, 5, 5]);
  assert.match(whole.notes[0], /120 s, the longest allowed/);
  assert.deepEqual(tail.notes, []);
  assert.match(over.notes[0], /end of the recording/);

  assertRefused(path, '--duration 120.5', /at most 120 s/);
  for (const duration of [0.39, 0, -1]) {
    assertRefused(path, `--duration ${duration}`, /at least 40, which is 0.4 s/);
  }
  for (const start of [-1, 130]) assertRefused(path, `--start ${start}`, /0 to 130 s/);
});

test('many fast channels lower the longest window', () => {
  const fast = Array.from({ length: 40 }, (_, i) => ({ label: `ch${i}`, rate: 10000 }));
  assertRefused(file({ signals: fast, seconds: 1 }), '--duration 11', /at most 9.999 s/);
});

test('a window may touch a gap but not enter it', () => {
  const path = file({
    format: 'EDF+D',
    signals: signals(['C3', 'C4']),
    starts: [0, 1, 2, 10, 11],
  });
  assert.equal(ica(path, '--duration 3').components[0].length, 768);
  assert.equal(ica(path, '--start 10').start, 10);
  const unbounded = ica(path, '');
  assert.equal(unbounded.components[0].length, 768);
  assert.match(unbounded.notes.join(), /cut to 3 s by a gap/);
  for (const options of ['--start 4', '--start 4 --duration 2', '--start 2 --duration 9']) {
    assertRefused(path, options, /gap from 3 to 10 s/);
  }
});

test('flat signals, other files and bad options are refused with the cause', () => {
  const flat = file({ signals: signals(['C3', 'C4'], { sample: () => 12 }) });
  for (const options of ['', '--unfiltered']) assertRefused(flat, options, /flat/);
  assertRefused(process.execPath, '', /EDF/);
  assertRefused(mixture, '--start soon', /--start takes seconds/, 2);
  assertRefused(mixture, '--duration', /'--duration' needs a value/, 2);
  assertRefused(mixture, '--estimator fast', /no estimator 'fast'/, 2);
  assertRefused(mixture, '--backend cuda', /no back end 'cuda'/, 2);
  assertRefused(mixture, '--speed', /'--speed' is not an option/, 2);
});

test('without a device, OpenCL falls back to C with a note and one log line', () => {
  const { status, stdout, stderr } = eegnet(['ica', mixture, '--backend', 'opencl'], {
    env: { OCL_ICD_VENDORS: scratch() },
  });
  assert.equal(status, 0);
  assert.match(stderr, /^[^\n]* warning [^\n]*no OpenCL device\.\n$/);
  const result = JSON.parse(stdout);
  assert.equal(result.backend, 'cpu');
  assert.match(result.notes[0], /no OpenCL device/);
  assert.deepEqual(result.components, ica(mixture, '--backend cpu').components);
});

test('OpenCL works for a user without a home', () => {
  const TMPDIR = scratch();
  const env = { HOME: '/dev/null', XDG_CACHE_HOME: undefined, POCL_CACHE_DIR: undefined, TMPDIR };
  assert.equal(ica(mixture, '--backend opencl', env).backend, 'opencl');
  assert.equal(statSync(join(TMPDIR, readdirSync(TMPDIR)[0])).mode & 0o777, 0o700);
});
