// The ICA route around the solver: its two answers, its cache, its limits, and clients that leave.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseComponents } from '../../static/viewer/component-cache.js';
import { buildEdf, scalpSignals } from '../support/edf.js';
import { scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, openTrial, refused } from '../support/study.js';

const BINARY = { Accept: 'application/octet-stream' };
const MAX_SECONDS = 60;

let server, admin;
before(async () => {
  const file = join(scratch(), 'config.ini');
  writeFileSync(file, `[server]\ncompute_threads = 1\n[ica]\nmax_seconds = ${MAX_SECONDS}\n`);
  server = await startServer({ args: ['--config', file] });
  admin = server.admin;
});
after(() => server.stop());

let state = 1;
const noise = () => (state = (state * 48271) % 2147483647) / 2e7;

/** A dataset of one new recording, of four scalp channels unless told. */
const upload = (options) =>
  addDataset(admin, [
    buildEdf({ signals: scalpSignals({ sample: noise }).slice(0, 4), ...options }),
  ]);

const split = (user, { recordings: [id] }, fields, headers) =>
  user.send('POST', `/recordings/${id}/ica`, { start: 1, duration: 2, ...fields }, headers);

const cacheOf = ({ headers }) => headers.get('eegnet-cache');

test('the binary answer holds what the JSON one does, and only goes to those who ask', async () => {
  const dataset = await upload();
  const { components, ...head } = (await split(admin, dataset)).body;
  assert.deepEqual([components.length, components[0].length, head.sample_count], [4, 512, 512]);
  const { body } = await split(admin, dataset, {}, BINARY);
  assert.equal(body.length, 4 + body.readUInt32LE(0) + 4 * 512 * 4);
  assert.deepEqual(parseComponents(new Uint8Array(body).buffer), {
    ...head,
    components: components.map((values) => Float32Array.from(values)),
  });
  const either = await split(admin, dataset, {}, { Accept: `${BINARY.Accept}, application/json` });
  assert.deepEqual(either.body.components, components);
});

test('only the same samples and options are answered from the cache', async () => {
  const dataset = await upload();
  const [first, again] = [await split(admin, dataset), await split(admin, dataset)];
  assert.deepEqual([cacheOf(first), cacheOf(again)], ['miss', 'hit']);
  assert.deepEqual(again.body, first.body);
  assert.equal(cacheOf(await split(admin, dataset, { start: 0.999 })), 'hit');
  for (const fields of [
    { start: 1.01 },
    { duration: 2.01 },
    { filter: false },
    { estimator: 'neighbours' },
    { backend: 'cpu' },
  ]) {
    assert.equal(cacheOf(await split(admin, dataset, fields)), 'miss', JSON.stringify(fields));
  }
  assert.equal(cacheOf(await split(admin, await upload())), 'miss');
});

test('a correction shows at once, and a removed recording is gone', async () => {
  const dataset = await upload();
  const [id] = dataset.recordings;
  const corrected = async (change) => {
    await admin.ok('PATCH', `/recordings/${id}/channels`, { channels: [change] });
    return (await split(admin, dataset)).body;
  };
  const { body: stored } = await split(admin, dataset);
  assert.equal((await corrected({ index: 0, label: 'Oz-REF' })).channels[0], 'Oz-REF');
  assert.notDeepEqual((await corrected({ index: 1, inverted: true })).mixing, stored.mixing);
  assert.deepEqual((await corrected({ index: 2, bad: true })).indices, [0, 1, 3]);
  assert.deepEqual((await split(admin, dataset, { version: 0 })).body, stored);
  await admin.delete(`/datasets/${dataset.id}/recordings/${id}`);
  await refused(split(admin, dataset, { version: 0 }), 404, 'not_found');
});

test('the cache neither outlasts a right nor tells where another user looked', async () => {
  const [dataset, reader] = [await upload(), await server.addUser('reader')];
  await split(admin, dataset);
  await refused(split(reader, dataset), 404, 'not_found');
  await openTrial(admin, [reader], { dataset });
  assert.equal(cacheOf(await split(reader, dataset)), 'miss');
  assert.equal(cacheOf(await split(reader, dataset)), 'hit');
  await openTrial(admin, [reader], { dataset, display_limits: { split_view: false } });
  await refused(split(reader, dataset), 403, 'no_split_view');
});

test('a window that cannot be split is told the limit, in JSON whatever it asked for', async () => {
  const dataset = await upload({ format: 'EDF+D', starts: [0, 1, 2, 6, 7, 8, 9] });
  for (const [fields, code, limit] of [
    [{ duration: MAX_SECONDS + 1 }, 'window_too_long', /at most 60 s/],
    [{ duration: 0.1 }, 'window_too_short', /at least 40, which is 0.15625 s/],
    [{ start: 3.5 }, 'window_in_gap', /gap from 3 to 6 s/],
    [{ start: 10 }, 'outside_recording', /0 to 10 s/],
  ]) {
    await refused(split(admin, dataset, fields, BINARY), 400, code, limit);
  }
});

/** Sends a request on a connection of its own. Gives a function that closes it. */
async function sendToLeave({ recordings: [id] }, fields) {
  const options = { method: 'POST', headers: admin.headers, agent: false };
  const sending = request(`${server.url}/api/v1/recordings/${id}/ica`, options);
  await once(sending.end(JSON.stringify(fields)), 'finish');
  return () => Promise.all([once(sending, 'error'), sending.destroy()]);
}

/** The server's processor time in user mode, in hundredths of a second. */
const serverTicks = () =>
  Number(readFileSync(`/proc/${server.child.pid}/stat`, 'utf8').split(' ')[13]);

test('work is neither begun nor finished for a client that has left', async () => {
  // Wide noise has nothing to converge on, so it would hold the only thread for seconds.
  const signals = Array.from({ length: 200 }, (_, i) => ({
    label: `EEG G${i}`,
    rate: 100,
    sample: () => noise() + noise() + noise() - 160,
  }));
  const [wide, small] = [await upload({ signals, seconds: MAX_SECONDS }), await upload()];
  const idle = serverTicks();
  const leaveRunning = await sendToLeave(wide, { start: 0, duration: MAX_SECONDS, backend: 'cpu' });
  while (serverTicks() < idle + 5) await sleep(2);
  const leaveQueued = await sendToLeave(small, { start: 1, duration: 2 });
  // A connection that closes before it has been read is not queued at all.
  for (let i = 0; i < 3; i++) await admin.get('/session');
  await leaveQueued();
  await leaveRunning();
  assert.equal(cacheOf(await split(admin, small)), 'miss');
  await admin.get('/session');
  assert.deepEqual(server.output.match(/ICA was [^:]*/g), ['ICA was stopped', 'ICA was not begun']);
});
