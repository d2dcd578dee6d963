import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { eegnet, eegnetJson, scratch } from '../support/program.js';

const RATE = 256;
const SIGNALS = 22;

/** Decodes the file here, at the default rate, so that no fault hides in our own reader. */
function simulate(...options) {
  const folder = scratch();
  const path = join(folder, 'clip_eeg.edf');
  const { status, stderr } = eegnet(['simulate', path, ...options.map(String)]);
  assert.equal(status, 0, stderr);
  const bytes = readFileSync(path);
  const text = (at, length) => bytes.toString('latin1', at, at + length).trim();
  const [header, ...rows] = readFileSync(join(folder, 'clip_events.tsv'), 'utf8')
    .trim()
    .split('\n');
  assert.equal(header, 'onset\tduration\ttrial_type\tchannel');
  const events = rows
    .map((row) => row.split('\t'))
    .map(([onset, length, kind, channel]) => ({
      start: +onset,
      end: +onset + +length,
      kind,
      channel,
    }));
  const labels = Array.from({ length: SIGNALS }, (_, i) => text(256 + 16 * i, 16));
  const seconds = Number(text(236, 8));
  const first = Number(text(184, 8));
  const recordBytes = (bytes.length - first) / seconds;
  function signal(name) {
    const index = labels.findIndex((label) => label === name || label === `EEG ${name}-REF`);
    return Array.from({ length: seconds * RATE }, (_, i) => {
      const at = first + Math.floor(i / RATE) * recordBytes + 2 * (index * RATE + (i % RATE));
      return (bytes.readInt16LE(at) * 3200) / 32767;
    });
  }
  return { path, bytes, text, events, signal };
}

const sum = (values) => values.reduce((a, b) => a + b, 0);
const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
const minus = (a, b) => a.map((value, i) => value - b[i]);
const during = (samples, { start, end }) => samples.slice(start * RATE, end * RATE);
const secondsOf = (samples) =>
  Array.from({ length: samples.length / RATE }, (_, s) =>
    during(samples, { start: s, end: s + 1 }),
  );

/** The power at a whole frequency in each second, under a Hann window. */
function powers(samples, hz) {
  const probe = (wave) =>
    Array.from(
      { length: RATE },
      (_, i) => Math.sin((Math.PI * i) / RATE) ** 2 * wave((2 * Math.PI * hz * i) / RATE),
    );
  const [cosine, sine] = [probe(Math.cos), probe(Math.sin)];
  return secondsOf(samples).map((second) => dot(second, cosine) ** 2 + dot(second, sine) ** 2);
}

const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.floor(share * values.length)];
const power = (samples, hz) => quantile(powers(samples, hz), 0.5);
const recordings = [1, 2, 3].map((seed) =>
  simulate('--seed', seed, '--duration', 60, '--all-events'),
);
const ofKind = (events, wanted) => events.filter(({ kind }) => kind === wanted);

test('the file is anonymous, conforming EDF+ that gives no event away', () => {
  const { path, text, events } = simulate();
  assert.equal(text(8, 80), 'X X X X');
  assert.equal(text(88, 80), 'Startdate X X X eegnet_simulator');
  const info = eegnetJson(['inspect', path]);
  assert.deepEqual([info.duration, info.conforms, info.events, info.warnings], [30, true, [], []]);
  assert.equal(new Set(info.channels.map(({ electrode }) => electrode)).size, SIGNALS);
  assert.ok(info.channels.every(({ rate, unit }) => rate === RATE && unit === 'uV'));
  assert.deepEqual(
    events.map(({ kind }) => kind),
    Array(4).fill('epileptiform'),
  );
});

test('the seed alone decides the bytes', () => {
  assert.ok(simulate('--seed', 7).bytes.equals(simulate('--seed', 7, '--all-events').bytes));
  assert.ok(!simulate('--seed', 7).bytes.equals(simulate('--seed', 8).bytes));
});

test('the extremes of each option work', () => {
  for (const rate of [100, 4096]) {
    const info = eegnetJson(['inspect', simulate('--rate', rate, '--duration', 1).path]);
    assert.deepEqual([info.duration, info.channels[0].rate], [1, rate]);
  }
  assert.deepEqual(simulate('--spikes', 0).events, []);
  const { events } = simulate('--spikes', 30, '--duration', 60, '--all-events');
  assert.equal(ofKind(events, 'epileptiform').length, 30);
  events.forEach(({ start, end }, i) => assert.ok(start > (events[i - 1]?.end ?? 0) && end < 60));
});

test('power falls with frequency, and neighbours are alike', () => {
  for (const { signal } of recordings) {
    const [cz, c3, f3, p4] = ['Cz', 'C3', 'F3', 'P4'].map(signal);
    const slope = Math.log10(power(cz, 30) / power(cz, 3));
    assert.ok(slope < -1 && slope > -2.2, `slope ${slope}`);
    const correlation = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
    assert.ok(correlation(c3, f3) > 0.2 && correlation(c3, f3) > correlation(f3, p4) + 0.2);
  }
});

test('alpha is posterior and symmetric, and waxes and wanes', () => {
  for (const { signal } of recordings) {
    const [o1, o2, f3] = ['O1', 'O2', 'F3'].map(signal);
    const peak = [5, 6, 7, 8, 9, 10, 11, 12, 13].sort((a, b) => power(o1, b) - power(o1, a))[0];
    assert.ok(peak >= 9 && peak <= 11, `peak at ${peak} Hz`);
    assert.ok(power(o1, peak) > 5 * power(f3, peak));
    assert.ok(Math.abs(Math.log2(power(o1, peak) / power(o2, peak))) < 1);
    assert.ok(quantile(powers(o1, peak), 0.9) > 4 * quantile(powers(o1, peak), 0.1));
  }
});

test('spikes are negative at one focus, reverse phase there, and have a slow wave', () => {
  const chains = ['Fp1 F7 T7 P7 O1', 'Fp2 F8 T8 P8 O2', 'Fp1 F3 C3 P3 O1', 'Fp2 F4 C4 P4 O2'];
  const triples = chains.flatMap((chain) => [0, 1, 2].map((i) => chain.split(' ').slice(i, i + 3)));
  const foci = recordings.map(({ signal, events }) => {
    const spikes = ofKind(events, 'epileptiform');
    const lowest = (name) => {
      const samples = signal(name);
      return sum(spikes.map((spike) => Math.min(...during(samples, spike))));
    };
    const names = triples.map((t) => [lowest(t[1]), t]).sort((a, b) => a[0] - b[0])[0][1];
    const [front, focus, back] = names.map(signal);
    let [before, after, slowWave] = [0, 0, 0];
    for (const spike of spikes) {
      const wave = during(focus, spike);
      const peak = wave.indexOf(Math.min(...wave.slice(0, 0.06 * RATE)));
      before += (during(front, spike)[peak] - wave[peak]) / spikes.length;
      after += (wave[peak] - during(back, spike)[peak]) / spikes.length;
      slowWave += wave[peak + Math.round(0.15 * RATE)] / spikes.length;
      const [a, b] = spike.channel.split('-').map((name) => during(signal(name), spike)[peak]);
      assert.ok(Math.abs(a - b) > 20, `${spike.channel} at ${spike.start}`);
    }
    assert.ok(
      before > 20 && after < -20 && slowWave < -30,
      `${names}: ${[before, after, slowWave]}`,
    );
    return names[1];
  });
  assert.ok(new Set(foci).size > 1);
});

test('blinks are positive at both frontal poles, and muscle is fast and temporal', () => {
  for (const { signal, events } of recordings) {
    assert.deepEqual(
      ['blink', 'muscle', 'wicket'].map((kind) => ofKind(events, kind).length),
      [6, 2, 4],
    );
    for (const pole of ['Fp1', 'Fp2'].map(signal)) {
      for (const blink of ofKind(events, 'blink')) assert.ok(Math.max(...during(pole, blink)) > 70);
    }
    for (const burst of ofKind(events, 'muscle')) {
      const roughness = (name) => {
        const samples = during(signal(name), burst);
        const steps = minus(samples.slice(1), samples);
        return dot(steps, steps);
      };
      assert.ok(roughness('T7') + roughness('T8') > 5 * roughness('Cz'));
    }
  }
});

test('the heart beats at a resting rate', () => {
  for (const { signal } of recordings) {
    const ecg = signal('ECG');
    const beats = ecg.filter((value, i) => value > 500 && ecg[i - 1] <= 500).length;
    assert.ok(beats >= 55 && beats <= 90, `${beats} beats a minute`);
  }
});

test('bad options are named, and nothing is written', () => {
  const folder = scratch();
  const path = join(folder, 'x.edf');
  for (const [args, message] of [
    [[path, '--duration', '0'], /duration must be from 1/],
    [[path, '--duration', '1.5'], /--duration takes a whole number/],
    [[path, '--rate', '50'], /rate must be from 100/],
    [[path, '--spikes', '31'], /0 to 30 spikes/],
    [[path, '--seed'], /needs a value/],
    [[path, '--fast'], /not an option/],
    [[join(folder, 'absent', 'x.edf')], /Cannot write .* No such file/],
    [[folder], /not an ordinary file/],
    [[], /Name one file/],
  ]) {
    const { status, stderr } = eegnet(['simulate', ...args]);
    assert.notEqual(status, 0);
    assert.match(stderr, message);
  }
  assert.deepEqual(readdirSync(folder), []);
});
