import assert from 'node:assert/strict';
import { test } from 'node:test';
import { clockTime } from '../../static/viewer/format.js';
import { startAfterTurn, startAround } from '../../static/viewer/page.js';
import { ReadingClock } from '../../static/viewer/reading-clock.js';
import { SampleCache } from '../../static/viewer/samples.js';
import { uncovered } from '../../static/viewer/spans.js';
import { centred, deriveTrace, filteredTrace } from '../../static/viewer/traces.js';

/** Ten-second chunks of signals that are functions of time. */
function chunksOf(signals, rate, seconds) {
  return Array.from({ length: seconds / 10 }, (_, chunk) =>
    signals.map((signal) => ({
      rate,
      start: 10 * chunk,
      samples: Float32Array.from({ length: 10 * rate }, (_, i) => signal(10 * chunk + i / rate)),
    })),
  );
}

test('a derived trace runs across chunks and covers the span', () => {
  const chunks = chunksOf([(t) => 3 * t, (t) => t], 4, 30);
  const terms = [
    { index: 0, weight: 1 },
    { index: 1, weight: -1 },
  ];
  const { start, samples } = deriveTrace(chunks, terms, 9.6, 10.4);
  assert.equal(start, 9.5);
  assert.deepEqual([...samples], [19, 19.5, 20, 20.5, 21]);
  assert.equal(deriveTrace(chunks, terms, -5, 100).samples.length, 120);
});

test('a stretch looks the same whichever page it falls on', () => {
  const signal = (t) => 5000 + 500 * Math.sin(0.7 * t) + 200 * Math.sin(2 * Math.PI * 50 * t);
  const chunks = chunksOf([signal], 256, 60);
  const terms = [{ index: 0, weight: 1 }];
  for (const lff of [null, 0.1, 1, 5]) {
    const filters = { lff, hff: 70, notch: 50 };
    const whole = filteredTrace(chunks, terms, 0, 60, filters).samples;
    const page = filteredTrace(chunks, terms, 40, 50, filters);
    assert.equal(page.start, 40);
    const worst = Math.max(...page.samples.map((x, i) => Math.abs(x - whole[40 * 256 + i])));
    assert.ok(worst < 0.01, `${worst} uV with an LFF of ${lff}`);
  }
});

test('a gap ends what came before it, on whichever page', () => {
  const terms = [{ index: 0, weight: 1 }];
  const filters = { lff: 0.1, hff: 35, notch: 60 };
  const after = (t) => 300 + 50 * Math.sin(9 * t);
  const [calm, wild] = [0, 9000].map((size) => {
    const signal = (t) => (t < 18 ? size * Math.sin(t) : t < 19.5 ? NaN : after(t));
    return chunksOf([signal], 256, 30);
  });
  const page = (chunks, from) => filteredTrace(chunks, terms, from, 29, filters).samples;
  assert.ok(page(calm, 20).every(Number.isFinite));
  assert.deepEqual(page(wild, 20), page(calm, 20));
  assert.deepEqual(page(wild, 15).subarray(5 * 256), page(calm, 20));
});

test('what is kept from one drawing never shows in another', () => {
  const less = (own, sites) => [
    { index: own, weight: 1 },
    ...sites.map((index) => ({ index, weight: -1 / sites.length })),
  ];
  const ramps = (slopes) =>
    chunksOf(
      slopes.map((slope) => (t) => slope * t),
      4,
      10,
    );
  const [plain, cleaned] = [ramps([1, 2, 3, 6, 13]), ramps([1, 2, 3, 10, 13])];
  const off = { lff: null, hff: null, notch: null };
  const first = (chunks, terms, from, filters = off) =>
    filteredTrace(chunks, terms, from, from + 1, filters).samples[0];
  const row = less(0, [0, 1, 2, 3]);
  assert.equal(first(plain, row, 4), 4 * (1 - 3));
  assert.equal(first(plain, less(1, [0, 1, 2, 3]), 4), 4 * (2 - 3));
  assert.equal(first(plain, less(1, [1, 2, 3, 4]), 4), 4 * (2 - 6));
  assert.equal(first(plain, row, 5), 5 * (1 - 3));
  assert.equal(first(cleaned, row, 5), 5 * (1 - 4));
  assert.ok(Math.abs(first(cleaned, row, 5, { ...off, lff: 1 })) < 1);
});

test('the cache keeps 64 chunks of a small recording', async () => {
  const recording = { id: 1, duration: 1000, channels: [{ rate: 100 }] };
  const empty = new Uint8Array([16, 0, 0, 0, ...Buffer.from('{"channels": []}')]).buffer;
  const cache = new SampleCache(async () => empty);
  for (let start = 0; start <= 640; start += 10) await cache.get(recording, start, start + 10);
  assert.ok(Array.isArray(cache.get(recording, 10, 650)));
  assert.ok(cache.get(recording, 0, 10) instanceof Promise);
});

test('the cache shares requests, stays within its bounds and forgets failures', async () => {
  const recording = { id: 1, duration: 1000, channels: [{ rate: 100 }] };
  const empty = new Uint8Array([16, 0, 0, 0, ...Buffer.from('{"channels": []}')]).buffer;
  const asked = [];
  let isDown = false;
  const fetchBytes = async (path) => {
    asked.push(Number(/start=(\d+)/.exec(path)[1]));
    if (isDown) throw new Error('down');
    return empty;
  };
  const cache = new SampleCache(fetchBytes, 3 * 4000);
  await Promise.all([cache.get(recording, -1, 15), cache.get(recording, 5, 20)]);
  assert.equal(cache.get(recording, 0, 20).length, 2);
  assert.deepEqual(asked.splice(0), [0, 10]);
  await cache.get(recording, 20, 40);
  await cache.get(recording, 10, 20);
  await cache.get(recording, 0, 10);
  assert.deepEqual(asked.splice(0), [20, 30, 0]);
  isDown = true;
  await assert.rejects(cache.get(recording, 990, 2000));
  isDown = false;
  await cache.get(recording, 990, 2000);
  assert.deepEqual(asked, [990, 990]);
});

test('pages centre on an item, stop at the ends and pass over long gaps', () => {
  const recording = { duration: 4000.5, gaps: [{ start: 25, duration: 3600.5 }] };
  assert.equal(startAround(recording, { start: 12, duration: 1 }, 10), 7.5);
  assert.equal(startAround(recording, { start: 1, duration: 1 }, 10), 0);
  assert.equal(startAround(recording, { start: 4000, duration: 0.5 }, 10), 3991);
  assert.equal(startAfterTurn(recording, { start: 10, duration: 10 }, 1), 20);
  assert.equal(startAfterTurn(recording, { start: 20, duration: 10 }, 1), 3625);
  assert.equal(startAfterTurn(recording, { start: 3625, duration: 10 }, -1), 15);
});

test('what has not been seen is what the pages leave', () => {
  const pages = [20, 0, 5].map((start) => ({ start, duration: 10 }));
  assert.deepEqual(uncovered(pages, 30.5), [
    { start: 15, duration: 5 },
    { start: 30, duration: 0.5 },
  ]);
  assert.deepEqual(uncovered(pages, 12), []);
});

test('times carry when they round', () => {
  assert.deepEqual(
    [clockTime(59.996, 2), clockTime(65), clockTime(7265.25, 2)],
    ['1:00.00', '1:05', '2:01:05.25'],
  );
});

test('reading time leaves out loading, idle spells and a hidden page', () => {
  let now = 0;
  const clock = new ReadingClock(() => now);
  now += 900;
  clock.run();
  now += 2000;
  assert.equal(clock.touch(), 2000);
  now += 3600000;
  assert.equal(clock.touch(), 32000);
  clock.setHidden(true);
  now += 5000;
  clock.setHidden(false);
  now += 100;
  assert.equal(clock.touch(), 32100);
});

test('each side of a gap is centred on its own mean', () => {
  const samples = Float64Array.of(NaN, 3001, 2999, NaN, NaN, -2998, -3000, -3002);
  assert.deepEqual(
    [...centred({ rate: 1, start: 0, samples }).samples],
    [NaN, 1, -1, NaN, NaN, 2, 0, -2],
  );
  assert.equal(samples[1], 3001);
});
