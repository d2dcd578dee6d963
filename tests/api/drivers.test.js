// A missing, hanging or crashing OpenCL driver costs one logged fallback, never the server.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

import { faultyGpus, fickleGpu, openclSettings } from '../support/drivers.js';
import { buildEdf, sine } from '../support/edf.js';
import { scratch } from '../support/program.js';
import { startServer } from '../support/server.js';

const saw = (t) => 60 * ((t * 3.1) % 1);
const recording = buildEdf({
  signals: [
    { label: 'C3', sample: (t) => sine(7.3, 30)(t) + saw(t) },
    { label: 'C4', sample: (t) => sine(7.3, 20)(t) - saw(t) },
  ],
});

/** Runs `steps` against a server, which must then stop cleanly. Gives the warnings in its log. */
async function warningsOf(env, settings, steps) {
  const server = await startServer({ env, args: openclSettings(...settings) });
  try {
    const dataset = await server.admin.post('/datasets', { name: 'drivers' });
    const { id } = await server.admin.post(`/datasets/${dataset.id}/recordings?name=a`, recording);
    let requests = 0; // Each has its own start, so that none is answered from the cache.
    const ica = async (backend) => {
      const window = { start: (requests++ % 1000) / 256, duration: 4, backend };
      const result = await server.admin.post(`/recordings/${id}/ica`, window);
      assert.equal(result.components.length, 2);
      return result;
    };
    await steps(ica, server);
  } finally {
    await server.stop();
  }
  return server.output.split('\n').filter((line) => / warning /.test(line));
}

async function assertFallback(ica, reason) {
  const { backend, notes } = await ica('opencl');
  assert.equal(backend, 'cpu');
  assert.match(notes.join(), reason);
}

/** Asks under `auto`, which answers at once, until the log has `news`. */
async function askUntil(news, ica, server) {
  for (let tries = 0; !news.test(server.output); tries++) {
    assert.ok(tries < 900, server.output);
    assert.deepEqual((await ica('auto')).notes, []);
    await sleep(100);
  }
}

for (const [name, env, settings, reason] of [
  ['no driver', { OCL_ICD_VENDORS: scratch() }, [], /no OpenCL device/],
  ['a driver that crashes', faultyGpus('c'), [], /crashed/],
  ['a driver that hangs', faultyGpus('h'), ['silent_seconds = 1'], /no answer for 1 s/],
  ['a device that is not there', faultyGpus('c'), ['device = Radeon'], /no OpenCL device 'Radeon'/],
]) {
  test(`${name} costs one logged fallback`, async () => {
    const warnings = await warningsOf(env, settings, async (ica) => {
      for (let i = 0; i < 2; i++) await assertFallback(ica, reason);
      assert.equal((await ica('auto')).backend, 'cpu');
    });
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], reason);
  });
}

test('a GPU that crashes while auto looks at it costs one logged fallback', async () => {
  const warnings = await warningsOf(faultyGpus('c'), [], async (ica, server) => {
    await askUntil(/falls back/, ica, server);
    await assertFallback(ica, /crashed/);
  });
  assert.equal(warnings.length, 1);
});

test('GPUs that fail their self-check are passed over for a sound device', async () => {
  const warnings = await warningsOf(faultyGpus('zb', { withPocl: true }), [], async (ica) => {
    assert.equal((await ica('opencl')).backend, 'opencl');
  });
  assert.deepEqual(warnings, []);
});

test('a GPU is raced, and replaced when it fails at work', async () => {
  const { env, turn } = fickleGpu();
  const warnings = await warningsOf(env, [], async (ica, server) => {
    await ica('auto');
    assert.equal((await ica('opencl')).backend, 'opencl');
    await askUntil(/The GPU .* passed its self-check/, ica, server);
    turn('error');
    await assertFallback(ica, /could not run the kernels \(error -5\)/);
    turn('');
    assert.equal((await ica('opencl')).backend, 'opencl');
    turn('crash');
    await assertFallback(ica, /crashed/);
  });
  assert.equal(warnings.length, 2);
});
