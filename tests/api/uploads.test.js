// Files that broke other tools, the limits at intake, and what a failed upload leaves.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { buildEdf, scalpSignals, sine, writeLongEdf } from '../support/edf.js';
import { scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { assertNear, filesUnder, refused } from '../support/study.js';

const config = join(scratch(), 'config.ini');
writeFileSync(config, '');
const server = await startServer({ args: ['--config', config] });
after(() => server.stop());
const { admin } = server;
const uploads = `/datasets/${(await admin.post('/datasets', { name: 'Field' })).id}/recordings`;
const send = (bytes) => admin.send('POST', uploads, bytes);
const upload = (options) => admin.post(uploads, buildEdf({ seconds: 3, ...options }));
const signal = async (id, search) =>
  (await admin.get(`/recordings/${id}/signal?${search}`)).channels;
const samplesOf = async (id, search) => (await signal(id, search))[0].samples;
const eventTimes = async (id) => (await admin.list(`/recordings/${id}/events`)).map((e) => e.start);
const storedFiles = () => readdirSync(join(server.data, 'recordings'));
const pulseAt = (time) => (t) => (t === time ? 100 : 0);

test('an event after a gap sits on its sample, whatever the file is marked as', async () => {
  const options = {
    signals: [{ label: 'Cz', sample: (t) => (t < 3 ? 1000 : pulseAt(10.5)(t)) }],
    starts: [0, 1, 2, 10, 11],
    annotations: [{ start: 10.5, text: 'pulse' }],
  };
  const marked = await upload({ ...options, format: 'EDF+D' });
  assert.deepEqual([marked.gaps, marked.warnings], [[{ start: 3, duration: 7 }], []]);
  assert.deepEqual(await eventTimes(marked.id), [10.5]);
  assertNear((await samplesOf(marked.id, 'start=10.5&duration=1'))[0], 100, 0.01);
  const filtered = await samplesOf(marked.id, 'start=10&duration=0.25&lff=0.3&hff=70');
  assert.ok(filtered.every((value) => value !== null && Math.abs(value) < 1));

  const mismarked = await upload({ ...options, format: 'EDF+C' });
  assert.equal(mismarked.id, marked.id);
  assert.match(mismarked.warnings.join(), /marked as continuous.*shown with those gaps/);
});

test('times count from the first sample, and stamps do not keep the date', async () => {
  for (const origin of [0.4, 1700000000.5]) {
    const { id } = await upload({
      signals: [{ label: 'Cz', sample: (t) => (Math.abs(t - 1) < 1e-4 ? 100 : 0) }],
      starts: [origin, origin + 1],
      annotations: [{ start: origin + 1, text: 'pulse' }],
    });
    assert.deepEqual(await eventTimes(id), [1]);
    assertNear((await samplesOf(id, 'start=1&duration=0.5'))[0], 100, 0.01);
  }
  for (const { bytes } of filesUnder(server.data)) assert.ok(!bytes.includes('+170000000'));
});

test('dummies are named, and reach neither an average nor ICA', async () => {
  const dummy = { label: '-', digital: [0, 0] };
  const { id, channels, warnings } = await upload({ signals: [dummy, ...scalpSignals(), dummy] });
  assert.equal(channels.length, 21);
  assert.match(warnings.join(), /Dummy.*'-', '-'/);
  assert.ok((await samplesOf(id, 'channel=F7-AVG&duration=3')).every(Number.isFinite));
  const ica = await admin.post(`/recordings/${id}/ica`, { start: 0, duration: 3, backend: 'cpu' });
  assert.equal(ica.channels.length, 19);
  assert.ok(ica.components.flat().every(Number.isFinite));
});

test('a unit that the samples belie gives a warning that stays', async () => {
  const wave = (scale) => ({ physical: [-100 * scale, 100 * scale], sample: sine(8, 50 * scale) });
  const { id } = await upload({
    format: 'BDF+C',
    signals: [
      { label: 'F3', unit: 'mV', ...wave(1) },
      { label: 'F4', unit: 'mV', ...wave(1), sample: sine(8, 0.05) },
      { label: 'C3', unit: 'uV', ...wave(0.001) },
      { label: 'C4', unit: '', ...wave(1) },
    ],
  });
  const { warnings } = await admin.get(`/recordings/${id}`);
  assert.equal(warnings.length, 3);
  for (const pattern of [/may be in uV: 'F3'\./, /too narrow.*: 'C3'\./, /blank unit.*: 'C4'\./]) {
    assert.match(warnings.join(), pattern);
  }
});

test('mixed rates have no step at the edge of a record or a page', async () => {
  const sample = sine(7.3, 50);
  const signals = [500, 250].map((rate, i) => ({ label: ['Cz', 'ECG'][i], rate, sample }));
  const { id, channels } = await upload({ signals });
  const pages = [await signal(id, 'duration=1.3'), await signal(id, 'start=1.3&duration=9')];
  signals.forEach(({ rate }, i) => {
    const samples = pages.flatMap((page) => page[i].samples);
    assert.deepEqual([channels[i].rate, samples.length], [rate, 3 * rate]);
    samples.forEach((value, k) => assertNear(value, sample(k / rate), 0.051));
  });
});

test('a count of -1 and half a record give warnings that outlast the bytes', async () => {
  const file = buildEdf({ seconds: 4, header: { records: -1 } });
  const { id } = await admin.post(uploads, file.subarray(0, -5000));
  const { duration, warnings } = await admin.get(`/recordings/${id}`);
  assert.equal(duration, 3);
  assert.match(warnings.join(), /records as -1/);
  assert.match(warnings.join(), /Trailing bytes/);
});

test('a count that is too low says how much EEG may be missing', async () => {
  const file = buildEdf({ seconds: 4, recordSeconds: 0.5, header: { records: 3 } });
  const { duration, warnings } = await admin.post(uploads, file);
  assert.deepEqual([duration, warnings.length], [1.5, 1]);
  assert.match(warnings[0], /records as 3, and only those.* 5 more \(2\.5 s\)/);
});

test("names in the signals' fields never reach the disk", async () => {
  const { channels } = await upload({
    signals: [
      { label: 'Cz\0Quigley', unit: 'uV\0Quigl', transducer: 'cup, by Quigley' },
      { label: 'Pz', prefilter: 'Quigley HP:0.1Hz N 02.03.2002 LP: 70 Hz', reserved: 'Quigley' },
    ],
  });
  assert.deepEqual([channels[0].label, channels[0].unit], ['Cz', 'uV']);
  const disk = Buffer.concat(filesUnder(server.data).map(({ bytes }) => bytes));
  assert.ok(!disk.includes('Quigl') && !disk.includes('03.2002'));
  assert.ok(disk.includes('HP:0.1Hz LP: 70 Hz '));
});

test('a file of annotations is refused, with where it does go', async () => {
  const file = buildEdf({ signals: [], annotations: [{ start: 1, text: 'spike' }] });
  await refused(send(file), 400, 'no_signals', /recording's annotations.*trial as marks/);
});

test('a failed write to the database takes back a new file, and only a new one', async () => {
  const sql = (text) =>
    execFileSync('sqlite3', ['-cmd', '.timeout 9000', join(server.data, 'eegnet.db'), text]);
  const [known, fresh] = [5, 6].map((seconds) => buildEdf({ seconds }));
  await admin.post(uploads, known);
  const before = storedFiles();
  sql(`CREATE TRIGGER broken BEFORE INSERT ON dataset_recordings
       BEGIN SELECT RAISE(ABORT, 'broken'); END`);
  try {
    for (const file of [known, fresh]) assert.ok((await send(file)).status >= 400);
  } finally {
    sql('DROP TRIGGER broken');
  }
  assert.deepEqual(storedFiles(), before);
  assert.equal((await send(fresh)).status, 201);
});

test('a dataset that is deleted during an upload keeps nothing of it', async () => {
  const { id } = await admin.post('/datasets', { name: 'Brief' });
  const before = storedFiles();
  const sending = request(`${server.url}/api/v1/datasets/${id}/recordings`, {
    method: 'POST',
    headers: { ...admin.headers, Expect: '100-continue' },
  });
  await once(sending, 'continue');
  await admin.delete(`/datasets/${id}`);
  const [response] = await once(sending.end(buildEdf({ seconds: 7 })), 'response');
  assert.equal((await json(response)).error.code, 'not_found');
  assert.deepEqual(storedFiles(), before);
});

test('512 signals and several days are read, and lower limits lock no stored file', async () => {
  const many = Array.from({ length: 512 }, (_, i) => ({
    label: `G${i}`,
    rate: 8,
    sample: () => i,
  }));
  const wide = await upload({ signals: many });
  const path = join(scratch(), 'days.edf');
  const seconds = 3 * 86400;
  writeLongEdf(path, { seconds, signals: [{ label: 'Cz', rate: 2, sample: (t) => 10 + t }] });
  const long = await admin.post(uploads, readFileSync(path));
  assert.deepEqual([long.duration, long.warnings], [seconds, []]);

  await server.stop();
  writeFileSync(config, '[limits]\nsignals=8\nrecording_days=1\nannotations=2\nupload_mib=1\n');
  await server.start();
  assertNear((await samplesOf(wide.id, 'index=511&start=2&duration=1'))[7], 511, 0.01);
  assertNear((await samplesOf(long.id, `start=${seconds - 0.5}&duration=1`))[0], 10.5, 0.01);

  const before = storedFiles();
  const small = (options) => buildEdf({ seconds: 3, signals: [{ label: 'Cz' }], ...options });
  const notes = [0, 1, 2].map((start) => ({ start, text: 'note' }));
  for (const [file, pattern] of [
    [buildEdf().subarray(0, 256), /signals is 20; the limit is 8/],
    [small({ header: { records: 2 * 86400 } }).subarray(0, 256), /2.0 days.*the limit is 1\./],
    [small({ header: { records: 4000 } }).subarray(0, 768), /3 MiB.*the limit is 1 MiB/],
    [small({ annotations: notes }), /annotations pass the limit of 2/],
  ]) {
    await refused(send(file), 413, 'too_large', pattern);
  }
  assert.deepEqual(storedFiles(), before);
  assert.equal((await send(small({ annotations: notes.slice(1) }))).status, 201);
});
