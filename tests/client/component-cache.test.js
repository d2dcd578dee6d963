import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ComponentCache } from '../../static/viewer/component-cache.js';

const RECORDING = { id: 1, version: 0 };
const OPTIONS = { estimator: 'all_pairs', backend: 'auto' };
const ANSWER_BYTES = 4 + 100 + 16;

/** Two components of two samples, of which the first is the stretch's start. */
function answerTo({ start }) {
  const head = JSON.stringify({ backend: 'cpu', variance_shares: [0.6, 0.4], sample_count: 2 });
  const parts = [Uint32Array.of(100), head.padEnd(100), Float32Array.of(start, 2, 3, 4)];
  return new Blob(parts).arrayBuffer();
}

function setUp({ capacity, answer = answerTo } = {}) {
  const signals = [];
  const cache = new ComponentCache((path, body, signal) => {
    signals.push(signal);
    return answer(body);
  }, capacity);
  const get = (start, options, recording) =>
    cache.get({ ...RECORDING, ...recording }, { start, duration: 2 }, { ...OPTIONS, ...options });
  return { cache, signals, get };
}

test('a stretch is asked for once, unless anything about it differs', async () => {
  const { get, signals } = setUp();
  const [first, meanwhile] = await Promise.all([get(7), get(7)]);
  assert.deepEqual(first.components, [Float32Array.of(7, 2), Float32Array.of(3, 4)]);
  assert.ok(meanwhile === first && get(7) === first);
  assert.equal(signals.length, 1);
  await get(8);
  await get(7, { estimator: 'neighbours' });
  await get(7, {}, { id: 2 });
  await get(7, {}, { version: 1 });
  assert.equal(signals.length, 5);
});

test('the stretch used least recently makes room, by bytes and by number', async () => {
  for (const [capacity, room] of [
    [2 * ANSWER_BYTES, 2],
    [Infinity, 32],
  ]) {
    const { get, signals } = setUp({ capacity });
    for (let start = 0; start < room; start++) await get(start);
    for (const start of [0, room, 0]) await get(start);
    assert.equal(signals.length, room + 1);
    await get(1);
    assert.equal(signals.length, room + 2);
  }
});

test('a newer stretch aborts an older one, even where it is in the cache', async () => {
  const { cache, get, signals } = setUp();
  await get(1);
  const left = [get(2), get(3)].map((loading) => assert.rejects(loading, { name: 'AbortError' }));
  get(1);
  assert.ok(signals[2].aborted);
  left.push(assert.rejects(get(2), { name: 'AbortError' }));
  cache.leave();
  assert.equal((await get(2)).components[0][0], 2);
  await Promise.all(left);
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [false, true, true, true, false],
  );
});

test('neither a failure nor a fallback from OpenCL is kept', async () => {
  let failures = 1;
  const answer = (body) => (failures-- > 0 ? Promise.reject(new Error('down')) : answerTo(body));
  const { get, signals } = setUp({ answer });
  await assert.rejects(get(1), /down/);
  await get(1);
  await get(1, { backend: 'opencl' });
  await get(1, { backend: 'opencl' });
  assert.equal(signals.length, 4);
});
