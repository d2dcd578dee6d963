// Correcting channels: what is read afterwards, and what becomes of marks made before.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { startServer } from '../support/server.js';
import {
  addDataset,
  assertNear,
  clip,
  filesUnder,
  finish,
  mark,
  openTrial,
  query,
  refused,
} from '../support/study.js';

let server, admin, readers;
before(async () => {
  server = await startServer();
  admin = server.admin;
  readers = [await server.addUser('reader1'), await server.addUser('reader2')];
});
after(() => server.stop());

const [F7, F8, T3] = [2, 6, 7];
const correct = (id, channels, more) =>
  admin.ok('PATCH', `/recordings/${id}/channels`, { channels, ...more });
const swap = (id) =>
  correct(id, [
    { index: F7, label: 'F8-REF' },
    { index: F8, label: 'F7-REF' },
  ]);
const samplesOf = async (id, choice) =>
  (await admin.get(`/recordings/${id}/signal?${choice}&duration=1`)).channels[0].samples;
const upload = async (signals) => (await addDataset(admin, [buildEdf({ signals })])).recordings[0];

test('unit and polarity change what is read, and not the file', async () => {
  const id = await upload([
    { label: 'Cz', unit: 'mV', sample: sine(4, 50) },
    { label: 'Pz', unit: '', sample: sine(4, 30) },
  ]);
  const stored = () => filesUnder(`${server.data}/recordings`);
  const files = stored();
  assert.equal((await admin.get(`/recordings/${id}`)).warnings.length, 2);
  assertNear((await samplesOf(id, 'index=0'))[16], 50_000, 1);

  await correct(id, [
    { index: 0, unit: 'µV', inverted: true },
    { index: 1, unit: 'uV' },
  ]);
  assertNear((await samplesOf(id, 'index=0'))[16], -50, 0.01);
  assertNear((await samplesOf(id, 'channel=Cz-Pz'))[16], -80, 0.01);
  assertNear((await samplesOf(id, 'index=0&version=0'))[16], 50_000, 1);
  const { channels, warnings, version } = await admin.get(`/recordings/${id}`);
  assert.deepEqual(
    channels.map((c) => [c.unit, c.stored_unit, c.assumed_unit, c.inverted]),
    [
      ['uV', 'mV', 'uV', true],
      ['uV', '', 'uV', false],
    ],
  );
  assert.deepEqual(warnings, []);
  assert.deepEqual(stored(), files);

  assert.equal((await correct(id, [{ index: 0, inverted: true }])).changed, 0);
  await correct(id, [{ index: 0, unit: '' }]);
  assertNear((await samplesOf(id, 'index=0'))[16], -50_000, 1);
  assertNear((await samplesOf(id, `index=0&version=${version}`))[16], -50, 0.01);
  const history = await admin.list(`/recordings/${id}/corrections`);
  assert.deepEqual(
    history.map((row) => [row.index, row.unit, row.inverted, row.author]),
    [
      [0, 'uV', true, 'admin'],
      [1, 'uV', false, 'admin'],
      [0, null, true, 'admin'],
    ],
  );
});

test('a bad channel leaves the average and the components', async () => {
  const signals = scalpSignals();
  signals[T3].sample = sine(31, 1900);
  const id = await upload(signals);
  await correct(id, [{ index: T3, bad: true }]);
  const good = signals.filter((_, index) => index !== T3);
  const mean = (t) => good.reduce((sum, { sample }) => sum + sample(t), 0) / 18;
  for (const [channel, index] of [
    ['F7-AVG', F7],
    ['T3-AVG', T3],
  ]) {
    const samples = await samplesOf(id, `channel=${channel}`);
    samples.forEach((value, i) =>
      assertNear(value, signals[index].sample(i / 256) - mean(i / 256), 0.1),
    );
  }
  const split = (more) => admin.post(`/recordings/${id}/ica`, { start: 0, duration: 2, ...more });
  assert.deepEqual(
    (await split()).channels,
    good.map(({ label }) => label),
  );
  assert.equal((await split({ version: 0 })).channels.length, 19);
});

test('marks, clusters and items stay on their traces when labels are swapped', async () => {
  const trial = await openTrial(admin, readers);
  const [id] = trial.recordings;
  const marked = await samplesOf(id, 'channel=F7-T3');
  for (const reader of readers) await mark(reader, trial, { channel: 'F7-T3' });
  await mark(readers[0], trial, { start: 5, channel: 'f7-avg' });
  await mark(readers[0], trial, { start: 7, channel: 'c3-p3' });
  await mark(readers[0], trial, { start: 9, channel: 'EEG F7-REF' });
  for (const reader of readers) await finish(reader, trial);
  const clustering = await admin.post(`${trial.path}/clusterings`);
  const classify = await openTrial(admin, readers, { clustering_id: clustering.id });
  assert.equal(clustering.stale, false);

  await swap(id);
  const names = async () =>
    (await readers[0].list(`${trial.path}/annotations`))
      .sort((a, b) => a.start - b.start)
      .map(({ channel }) => channel);
  assert.deepEqual(await names(), ['F8-T7', 'F8-AVG', 'c3-p3', 'F8-REF']);
  assert.deepEqual(await samplesOf(id, 'channel=F8-T7'), marked);
  assert.equal((await readers[0].list(`${classify.path}/items`))[0].channel, 'F8-T7');
  const saved = await admin.get(`/clusterings/${clustering.id}`);
  assert.deepEqual(
    [saved.stale, saved.marks[0].channel, saved.clusters],
    [true, 'F8-T7', clustering.clusters],
  );
  assert.equal((await admin.post(`${trial.path}/clusterings`)).stale, false);
  assert.match((await admin.get(trial.path)).warnings.join(), /corrected/);
  const history = `SELECT channel FROM annotation_history WHERE trial_id = ${trial.id} AND start_us = 5000000 ORDER BY id`;
  assert.deepEqual(query(server, history), [{ channel: 'f7-avg' }, { channel: 'F8-AVG' }]);
  const { version } = await admin.get(`/recordings/${id}`);
  for (const { path } of [trial, classify])
    assert.equal((await readers[0].get(path)).recordings_version, version);
});

test('a mark from a page opened before the correction lands on the trace that was seen', async () => {
  const trial = await openTrial(admin, readers);
  await swap(trial.recordings[0]);
  await mark(readers[0], trial, { channel: 'F7-T3', recording_version: 0 });
  await mark(readers[1], trial, { channel: 'F7-T3' });
  const rows = query(
    server,
    `SELECT channel, signals FROM annotations WHERE trial_id = ${trial.id} ORDER BY id`,
  );
  assert.deepEqual(rows, [
    { channel: 'F8-T7', signals: `${F7}-${T3}` },
    { channel: 'F7-T3', signals: `${F8}-${T3}` },
  ]);
});

test('a mark whose trace loses its name is never shown on another', async () => {
  const trial = await openTrial(admin, readers);
  const [id] = trial.recordings;
  await mark(readers[0], trial, { channel: 'F8-T3' });
  await correct(id, [{ index: F8, label: 'EEG F7-REF' }]);
  const [{ channel }] = await readers[0].list(`${trial.path}/annotations`);
  await refused(
    admin.send('GET', `/recordings/${id}/signal?${new URLSearchParams({ channel })}`),
    400,
    'unknown_channel',
  );
  await correct(id, [{ index: F8, label: '' }]);
  assert.equal((await readers[0].list(`${trial.path}/annotations`))[0].channel, 'F8-T7');
});

test('a correction reaches clips, and on request the same label throughout a dataset', async () => {
  const reversed = buildEdf({ signals: scalpSignals().reverse() });
  const without = buildEdf({ signals: [{ label: 'Cz', sample: sine(3, 10) }] });
  const dataset = await addDataset(admin, [clip(), reversed, without]);
  const [first, second] = dataset.recordings;
  const clips = await addDataset(admin, []);
  const cut = (start) =>
    admin.post(`/recordings/${first}/clips`, { start, duration: 2, dataset_id: clips.id });
  const earlier = await cut(1);
  assert.equal(
    (await correct(first, [{ index: F7, inverted: true }], { dataset_id: dataset.id })).changed,
    3,
  );
  for (const id of [first, second, earlier.id, (await cut(4)).id]) {
    const { channels } = await admin.get(`/recordings/${id}`);
    assert.deepEqual(
      channels.filter((c) => c.inverted).map((c) => c.electrode),
      ['F7'],
    );
  }
});

test('a faulty correction is refused whole, with its cause', async () => {
  const id = (await addDataset(admin, [clip()])).recordings[0];
  for (const [change, code, cause] of [
    [{ index: 20, bad: true }, 'unknown_channel', /index 20/],
    [{ index: 1, label: 'x'.repeat(17) }, 'too_long', /label.*16/],
    [{ index: 1, label: 'Äußeres' }, 'bad_name', /ASCII/],
    [{ index: 1, label: 'EDF Annotations' }, 'bad_name', /reserved/],
    [{ index: 1, bad: 'yes' }, 'bad_field', /bad/],
    [{ index: 0, bad: false }, 'bad_field', /twice/],
    [7, 'missing_field', /index/],
  ]) {
    const channels = [{ index: 0, bad: true }, change];
    await refused(
      admin.send('PATCH', `/recordings/${id}/channels`, { channels }),
      400,
      code,
      cause,
    );
  }
  assert.deepEqual(await admin.list(`/recordings/${id}/corrections`), []);
});
