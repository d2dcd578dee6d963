// The numerics of the reading tools, against planted answers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { companionsOf } from '../../static/viewer/tools/companions.js';
import { figure, measure, valueAt } from '../../static/viewer/tools/measure.js';
import { treatmentText } from '../../static/viewer/tools/probe.js';
import { Removal } from '../../static/viewer/tools/removal.js';
import { fieldSampler, mapSites } from '../../static/viewer/tools/scalp-field.js';
import { partsOf, sidesOf } from '../../static/viewer/tools/spectrogram-plan.js';
import { bandPower, peakFrequency, powerSpectrum } from '../../static/viewer/tools/spectrum.js';
import { sine } from '../support/edf.js';

const near = (actual, expected, tolerance) =>
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);

const sampled = (wave, seconds, rate, start = 0) =>
  Float64Array.from({ length: seconds * rate }, (_, i) => wave(start + i / rate));

test('sines come back at their frequencies, with half their squared amplitudes', () => {
  const wave = (t) => 5000 + sine(10.3, 40)(t) + sine(21, 10)(t);
  for (const [seconds, rate] of [
    [7.5, 200],
    [2, 256],
    [1, 1000],
  ]) {
    const spectrum = powerSpectrum(sampled(wave, seconds, rate), rate);
    near(peakFrequency(spectrum, 0.5, 70), 10.3, 0.05);
    near(bandPower(spectrum, 8, 13), 800, 2);
    near(bandPower(spectrum, 13, 30), 50, 1);
    assert.ok(bandPower(spectrum, 0.5, 4) < 0.1, 'the offset leaks');
    near(spectrum.resolution, 1 / Math.min(seconds, 2), 1e-9);
  }
});

test('a spectrum adds up to the power of its window (Parseval)', () => {
  const samples = sampled((t) => (((t * 4999) % 7) - 3) ** 3, 1, 255);
  const hann = samples.map((_, i) => 0.5 - 0.5 * Math.cos((2 * Math.PI * i) / 255));
  const mean = samples.reduce((sum, value, i) => sum + value * hann[i], 0) / (0.5 * 255);
  const power =
    samples.reduce((sum, value, i) => sum + ((value - mean) * hann[i]) ** 2, 0) / (0.375 * 255);
  near(bandPower(powerSpectrum(samples, 255), 0, 200), power, 1e-9 * power);
});

test('a spectrum passes over gaps, and there is none of too little', () => {
  const samples = sampled(sine(6, 30), 8, 128).fill(NaN, 400, 520);
  near(bandPower(powerSpectrum(samples, 128), 4, 8), 450, 1);
  assert.equal(powerSpectrum(samples.subarray(300, 600), 128), null);
  assert.equal(powerSpectrum(samples.subarray(0, 10), 128), null);
  assert.equal(peakFrequency(powerSpectrum(new Float64Array(256), 128), 0.5, 64), null);
});

test('the ruler reads samples, and nothing across a gap or past the end', () => {
  const trace = { rate: 100, start: 2, samples: Float64Array.of(1, 4, -70, 9, NaN, 3) };
  const reading = measure(trace, { start: 2.002, duration: 0.026 });
  assert.deepEqual(reading, { start: 2, duration: 0.03, from: 1, to: 9, low: -70, high: 9 });
  assert.equal(measure(trace, { start: 2, duration: 0.05 }), null);
  assert.ok(Number.isNaN(valueAt(trace, 2.2)));
  assert.deepEqual([-70.04, 123.4, -0.001, 0.25].map(figure), ['−70.0', '123', '0.00', '0.25']);
});

test('only filters that act at a rate are named', () => {
  const filters = { lff: 1, hff: 70, notch: null };
  assert.equal(treatmentText(filters, 256, ''), 'After LFF 1 Hz, HFF 70 Hz.');
  assert.equal(treatmentText(filters, 128, 'IC2'), 'After LFF 1 Hz, without IC2.');
});

const SOURCES = [(t) => 300 * Math.exp(-(((t - 1) / 0.1) ** 2)), sine(10, 20), sine(3, 15)];
const ICA = {
  indices: [0, 2, 3],
  mixing: [
    [1, 2, 3],
    [0, 1, 4],
    [5, 6, 0],
  ],
  unmixing: [
    [-24, 18, 5],
    [20, -15, -4],
    [-5, 4, 1],
  ],
};
const OFFSETS = [2000, -3000, 500];

/** One second of the sources `kept`, mixed. Signal 1 is no part of the ICA. */
function mixture(start, kept) {
  const signal = (wave, rate) => ({
    rate,
    start,
    samples: Float32Array.from(sampled(wave, 1, rate, start)),
  });
  const [first, ...others] = ICA.mixing.map((row, c) =>
    signal((t) => kept.reduce((sum, k) => sum + row[k] * SOURCES[k](t), OFFSETS[c]), 100),
  );
  return [first, signal(sine(1, 900), 50), ...others];
}

test('removing no component gives the input back', () => {
  const chunk = mixture(0, [0, 1, 2]);
  assert.equal(new Removal(ICA, []).apply(chunk), chunk);
});

test('planted sources go, across chunks, and the rest and the offsets stay', () => {
  for (const [removed, kept] of [
    [[0], [1, 2]],
    [[0, 2], [1]],
  ]) {
    const removal = new Removal(ICA, removed);
    for (const start of [0, 1]) {
      const chunk = mixture(start, [0, 1, 2]);
      const cleaned = removal.apply(chunk);
      mixture(start, kept).forEach(({ samples }, c) =>
        samples.forEach((value, i) => near(cleaned[c].samples[i], value, 0.05)),
      );
      assert.deepEqual(chunk, mixture(start, [0, 1, 2]), 'the stored samples have changed');
      assert.equal(cleaned[1], chunk[1]);
      assert.equal(removal.apply(chunk), cleaned);
    }
  }
});

test('a gap stays a gap, and spoils nothing after it', () => {
  const removal = new Removal(ICA, [0]);
  const blank = mixture(0, []);
  for (const { samples } of blank) samples.fill(NaN);
  assert.ok(removal.apply(blank)[0].samples.every(Number.isNaN));
  const chunk = mixture(2, [0, 1, 2]);
  for (const { samples } of chunk) samples.fill(NaN, 0, 10);
  const { samples } = removal.apply(chunk)[3];
  assert.equal(samples.filter(Number.isNaN).length, 10);
  near(samples[42], mixture(2, [1, 2])[3].samples[42], 0.05);
});

test('a field passes through its electrodes, and two at one place share it', () => {
  const places = [-0.8, -0.4, 0, 0.4].flatMap((x) => [-0.5, 0, 0.5].map((y) => [x, y]));
  const values = places.map((_, i) => (i === 2 ? -100 : i));
  const sample = fieldSampler(places, places);
  for (const wanted of [values, values.toReversed()]) {
    sample(wanted).forEach((value, i) => near(value, wanted[i], 0.1));
  }
  near(fieldSampler([...places, places[2]], [places[2]])([...values, -50])[0], -75, 0.1);
});

const LEFT = 'Fp1 F7 T7 P7 O1 F3 C3 P3'.split(' ');
const RIGHT = 'Fp2 F8 T8 P8 O2 F4 C4 P4'.split(' ');

const channel = (electrode, reference, side, referential = true) => ({
  ...{ label: `${electrode}-${reference}`, electrode, reference, referential },
  ...{ kind: 'eeg', rate: 256, unit: 'uV', dummy: false, position: side && [0.6 * side, 0, 0.8] },
});
const head = (left, right, referential) => [
  ...LEFT.map((name) => channel(name, left, -1, referential)),
  ...RIGHT.map((name) => channel(name, right, 1, referential)),
];

test('a voltage map takes scalp electrodes of one reference, or says why it cannot', () => {
  assert.equal(mapSites([...head('REF', 'REF'), channel('A1', 'REF', -1)]).length, 16);
  assert.match(mapSites(head('A1', 'A2')), /on both sides, with one reference/);
  assert.match(mapSites(head('Cz', 'Cz', false)), /only bipolar/);
  assert.match(mapSites([channel('X1', 'REF', null)]), /known place/);
});

test('a spectrogram compares like with like, in parts that cover a day once', () => {
  const sides = sidesOf(head('REF', 'REF').filter(({ electrode }) => electrode !== 'F8'));
  assert.deepEqual(
    sides.map(({ channels }) => channels.join(' ')),
    ['T7-P7 P7-O1 Fp1-F3 F3-C3 C3-P3 P3-O1', 'T8-P8 P8-O2 Fp2-F4 F4-C4 C4-P4 P4-O2'],
  );
  assert.deepEqual(sidesOf([channel('X1', 'REF', null)])[0].channels, ['X1-REF']);
  const { step, parts } = partsOf(86400, sides);
  assert.equal(step, 72);
  parts.forEach(({ start, duration }, i) => {
    assert.equal(start, i * duration);
    assert.ok(duration % step === 0 && duration * 256 * 12 <= 2e6);
  });
  assert.ok(parts.at(-1).start < 86400 && parts.length * parts[0].duration >= 86400);
});

test('components that burst together are companions, and no others', () => {
  const component = (burstAt, hertz) => {
    const values = Array.from(
      { length: 1000 },
      (_, i) => Math.sin((hertz * i * Math.PI) / 50) * (Math.abs(i - burstAt) < 25 ? 8 : 1),
    );
    const spread = Math.hypot(...values) / Math.sqrt(values.length);
    return Float32Array.from(values, (value) => value / spread);
  };
  const ica = {
    rate: 100,
    components: [component(300, 4), component(700, 6), component(300, 11), component(-99, 10)],
  };
  assert.deepEqual(
    [[0], [1], [3], [0, 2]].map((removed) => companionsOf(ica, removed)),
    [[2], [], [], []],
  );
});
