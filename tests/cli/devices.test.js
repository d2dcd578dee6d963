// `eegnet devices`: what it says of sound and faulty drivers, and of the device chosen.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { faultyGpus, openclSettings } from '../support/drivers.js';
import { eegnet, eegnetJson } from '../support/program.js';

test('C and every device are checked and timed, and a faulty one spoils only its entry', () => {
  const env = faultyGpus('bzc', { withPocl: true });
  const survey = eegnetJson(['devices', '--json', ...openclSettings('device = portable')], { env });
  const named = (name) => survey.devices.find((device) => device.name.includes(name));
  for (const [name, state, reason] of [
    ['GPU b', 'failed', /could not build the kernels: error: no atomics here$/],
    ['GPU z', 'failed', /wrong values in its self-check/],
    ['GPU c', 'crashed', /crashed/],
  ]) {
    const device = named(name);
    assert.deepEqual([device.kind, device.state, device.evaluation_us], ['gpu', state, null]);
    assert.match(device.reason, reason);
  }
  const pocl = survey.devices.find((device) => device.kind === 'cpu');
  for (const entry of [pocl, ...survey.c]) {
    assert.deepEqual([entry.state, entry.reason], ['ok', null]);
    assert.equal(entry.evaluation_us.filter((us) => us > 0).length, survey.work.length);
  }
  assert.ok(survey.work.some(({ windows }) => windows > 1));
  assert.equal(survey.c[0].instructions, 'portable');
  assert.deepEqual(survey.takes, {
    cpu: survey.c.at(-1).instructions,
    opencl: pocl.number,
    auto: { device: null, window_from: null, batch_from: null },
  });
});

test('people are told of a driver that hangs', () => {
  const { status, stdout } = eegnet(['devices', ...openclSettings('silent_seconds = 2')], {
    env: faultyGpus('h'),
  });
  assert.equal(status, 0);
  assert.match(stdout, /Device 1: Faulty GPU h \(gpu\)\n.*\n.*\n {2}Self-check: hung.* for 2 s/);
  assert.match(stdout, /19x2560 .* batch 128\nC, portable( +\d+\.\d){7}\n/);
  assert.match(stdout, /device is set to 'any'/);
  assert.match(stdout, /\nopencl falls back to C\.\nauto takes C at every size/);
});

test('a driver that crashes as it lists its devices is reported', () => {
  const survey = eegnetJson(['devices', '--json'], { env: faultyGpus('L') });
  assert.deepEqual([survey.listing.state, survey.devices], ['crashed', []]);
});

test('bad arguments are refused', () => {
  assert.equal(eegnet(['devices', '--fast']).status, 2);
  assert.equal(eegnet(['devices', 'gpu']).status, 2);
  assert.match(eegnet(['devices', ...openclSettings('silent_seconds = 0')]).stderr, /from 1 to/);
});
