// Clips, by hand and from a table of times.
import assert from 'node:assert/strict';
import { readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { buildEdf, sine } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { addDataset, openTrial, query, refused } from '../support/study.js';

let server, admin;
before(async () => {
  server = await startServer();
  admin = server.admin;
});
after(() => server.stop());

let made = 0;
/** No two samples of a signal are alike, and nor are two such files. */
function ramp(options = {}) {
  const base = ++made;
  const signals = [
    { label: 'Cz', rate: 500, sample: (t) => base + 50 * t },
    { label: 'ECG', rate: 250, sample: (t) => -25 * t },
  ];
  return buildEdf({ signals, seconds: 20, ...options });
}

const newDataset = async () => (await admin.post('/datasets', { name: 'clips' })).id;
const upload = (dataset, name, bytes) =>
  admin.post(`/datasets/${dataset}/recordings?name=${encodeURIComponent(name)}`, bytes);
const cut = (id, start, duration, dataset_id, name) =>
  admin.send('POST', `/recordings/${id}/clips`, { start, duration, dataset_id, name });
const stored = () => ['recordings', 'incoming'].map((at) => readdirSync(join(server.data, at)));

async function assertSamplesOfParent(clip) {
  const indexes = clip.channels.map((_, i) => `index=${i}`).join('&');
  const read = async (id, start) => {
    const path = `/recordings/${id}/signal?${indexes}&start=${start}&duration=${clip.duration}`;
    const { body } = await admin.send('GET', path, undefined, { Accept: 'application/json' });
    return body.channels.map(({ samples }) => samples);
  };
  const own = await read(clip.id, 0);
  assert.equal(own[0].length, Math.round(clip.duration * clip.channels[0].rate));
  assert.deepEqual(own, await read(clip.parent_id, clip.parent_offset));
}

test('a clip has its parent’s samples, and is cut only once', async () => {
  const dataset = await newDataset();
  const parent = await upload(dataset, 'night.EDF', ramp({ recordSeconds: 2 }));
  const { status, body: clip } = await cut(parent.id, 3.302, 5.1, dataset);
  assert.equal(status, 201);
  assert.deepEqual(
    [clip.parent_id, clip.parent_offset, clip.duration, clip.name],
    [parent.id, 3.3, 5.104, 'night_3.3s-8.404s.edf'],
  );
  await assertSamplesOfParent(clip);
  const again = await cut(parent.id, 3.3, 5.104, await newDataset());
  assert.deepEqual([again.status, again.body.id], [200, clip.id]);

  const inner = (await cut(clip.id, 1, 2, dataset, ' inner ')).body;
  assert.deepEqual([inner.parent_id, inner.parent_offset, inner.name], [clip.id, 1, 'inner']);
  await assertSamplesOfParent(inner);
  assert.deepEqual(await admin.list(`/recordings/${parent.id}/clips`), [
    { id: clip.id, name: clip.name, start: 3.3, duration: 5.104 },
  ]);
});

test('equal samples from two places, and the whole, are clips of their own', async () => {
  const dataset = await newDataset();
  const flat = await upload(dataset, 'flat.edf', buildEdf({ signals: [{ label: 'Cz' }] }));
  const places = [];
  for (const [start, duration] of [
    [0, 2],
    [4, 2],
    [0, 10],
  ]) {
    const { status, body } = await cut(flat.id, start, duration, dataset);
    places.push([status, body.parent_id, body.parent_offset]);
  }
  assert.deepEqual(
    places,
    [0, 4, 0].map((offset) => [201, flat.id, offset]),
  );
  assert.equal((await admin.get(`/recordings/${flat.id}`)).parent_id, null);
});

test('a clip keeps the gaps inside it, and a bad span is refused', async () => {
  const dataset = await newDataset();
  const { id } = await upload(dataset, 'a', ramp({ format: 'BDF+D', starts: [0, 1, 2, 10, 11] }));
  const across = (await cut(id, 1.5, 9, dataset)).body;
  assert.deepEqual([across.format, across.gaps], ['BDF+D', [{ start: 1.5, duration: 7 }]]);
  await assertSamplesOfParent(across);
  const late = (await cut(id, 8, 3, dataset)).body;
  assert.deepEqual([late.parent_offset, late.duration, late.gaps], [10, 1, []]);

  const files = stored();
  await refused(cut(id, 4, 2, dataset), 400, 'bad_span', /gap/);
  await refused(cut(id, 11, 2, dataset), 400, 'bad_span', /from 0 to 12 s/);
  await refused(cut(id, -1, 2, dataset), 400, 'bad_span');
  await refused(cut(id, 1, 0, dataset), 400, 'bad_span');
  await refused(cut(id, 0, 1, 9999), 404, 'not_found');
  await refused(cut(9999, 0, 1, dataset), 404, 'not_found');
  assert.deepEqual(stored(), files);
});

test('a clip inherits details, corrections, events and the warnings that still hold', async () => {
  const dataset = await newDataset();
  const signals = [
    { label: 'Ch1', sample: sine(3, 40) },
    { label: 'Fp1', header: { digitalMin: 0, digitalMax: 0 } },
  ];
  const annotations = [
    { start: 1, duration: 1, text: 'ends at the start' },
    { start: 1.5, duration: 1, text: 'reaches in' },
    { start: 2, text: 'at the start' },
    { start: 6, text: 'at the end' },
  ];
  const header = { records: -1, recordSeconds: '1,0' };
  const file = buildEdf({ signals, annotations, header, date: '99.99.99' });
  const { id, warnings } = await upload(dataset, 'a', Buffer.concat([file, Buffer.from('rest')]));
  assert.equal(warnings.length, 5);
  const details = { patient: 'P7', age_months: 360, state: 'asleep', labels: { site: 'north' } };
  await admin.ok('PATCH', `/recordings/${id}`, details);
  const channels = [{ index: 0, label: 'F7', inverted: true }];
  await admin.ok('PATCH', `/recordings/${id}/channels`, { channels });

  const clip = (await cut(id, 2, 4, dataset)).body;
  for (const key in details) assert.deepEqual(clip[key], details[key]);
  assert.deepEqual(clip.channels, (await admin.get(`/recordings/${id}`)).channels);
  assert.deepEqual([clip.channels[0].electrode, clip.channels[1].dummy], ['F7', true]);
  await assertSamplesOfParent(clip);
  assert.deepEqual(
    clip.warnings,
    warnings.filter((text) => /Dummy/.test(text)),
  );
  const events = await admin.list(`/recordings/${clip.id}/events`);
  assert.deepEqual(
    events.map(({ start, text }) => `${start} ${text}`),
    ['-0.5 reaches in', '0 at the start'],
  );
});

test('a table is previewed, and then cut', async () => {
  const [from, into] = [await newDataset(), await newDataset()];
  const first = await upload(from, 'ward/first_eeg.edf', ramp());
  const second = await upload(from, 'second.edf', ramp());
  const table = [
    'Clips for the study',
    'File;Onset;End;Centre;Name;State;Finding;Birth date',
    'FIRST;1,5;0:00:04;;=1+1;drowsy;spike;1970-01-02',
    `${second.id};;;10;;;;`,
    'second;;;19;;;;',
    'second.edf;8;12;;;;;',
  ].join('\r\n');
  const path = `/datasets/${into}/clips?from_dataset=${from}&duration=4`;
  const files = stored();
  const preview = await admin.post(`${path}&preview=true`, table);
  assert.deepEqual(stored(), files);
  const spans = ({ clips }) => clips.map((c) => [c.row, c.parent_id, c.start, c.duration]);
  assert.deepEqual(spans(preview), [
    [3, first.id, 1.5, 2.5],
    [4, second.id, 8, 4],
    [5, second.id, 17, 3],
  ]);
  assert.deepEqual(
    preview.faults.map(({ severity, row, column }) => `${severity} ${row} ${column}`),
    ['warning 2 8', 'warning 5 4', 'warning 6 null'],
  );

  const { status, body } = await admin.send('POST', path, table);
  assert.deepEqual([status, spans(body)], [201, spans(preview)]);
  const clip = await admin.get(`/recordings/${body.clips[0].id}`);
  assert.deepEqual([clip.name, clip.state, clip.labels], ['=1+1', 'drowsy', { Finding: 'spike' }]);
  await assertSamplesOfParent(clip);
  assert.equal((await admin.send('POST', path, table)).status, 200);
  assert.equal((await admin.get(`/datasets/${into}`)).recordings, 3);
});

test('every fault of a table is named, and nothing is cut', async () => {
  const dataset = await newDataset();
  await upload(dataset, 'a.edf', ramp());
  const lost = await upload(dataset, 'b.edf', ramp());
  const send = (...rows) => admin.send('POST', `/datasets/${dataset}/clips`, rows.join('\n'));
  const places = async (...rows) => {
    const { status, body } = await send(...rows);
    assert.deepEqual([status, body.error.code], [400, 'bad_table']);
    return body.stored.faults.map(({ row, column }) => `${row}:${column}`);
  };
  const files = stored();
  const head = 'recording,start,duration,state';
  const rows = ['a,0,2,', 'c,soon,2,', 'a,19,2,', 'a,3,,', ',3,1,', 'a,0,2,awake'];
  assert.deepEqual(await places(head, ...rows), ['3:1', '3:2', '4:2', '5:3', '6:1', '7:null']);
  assert.deepEqual(await places('start', '1'), ['1:null', '1:null']);
  assert.deepEqual(await places(head), ['1:null']);
  await refused(send(head, ...Array(5001).fill('a,0,1,')), 413, 'table_too_large');

  const [{ content_hash }] = query(
    server,
    `SELECT content_hash FROM recordings WHERE id = ${lost.id}`,
  );
  const file = join(server.data, 'recordings', content_hash);
  renameSync(file, `${file}.away`);
  await refused(send(head, 'a,0,2,', 'b,0,2,'), 500, 'recording_unreadable');
  renameSync(`${file}.away`, file);

  // The second row fails only when it is stored, after both files have been written.
  const labels = Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`l${i}`, 'x']));
  await admin.ok('PATCH', `/recordings/${lost.id}`, { labels });
  assert.equal((await send('recording,start,duration,more', 'a,0,2,x', 'b,0,2,x')).status, 400);
  assert.deepEqual(stored(), files);
  assert.equal((await admin.get(`/datasets/${dataset}`)).recordings, 2);
});

test('whoever is reading a recording can neither cut nor list its clips', async () => {
  const dataset = await addDataset(admin, [ramp()]);
  const [id] = dataset.recordings;
  const table = 'start,duration\n1,2';
  assert.equal((await admin.send('POST', `/datasets/${dataset.id}/clips`, table)).status, 201);
  const reader = await server.addUser('reader1');
  await openTrial(admin, [admin, reader], { dataset });
  await refused(cut(id, 0, 1, dataset.id), 403, 'blinded');
  await refused(admin.send('GET', `/recordings/${id}/clips`), 403, 'blinded');
  await refused(admin.send('POST', `/datasets/${dataset.id}/clips`, table), 403, 'blinded');
  assert.equal((await reader.send('GET', `/recordings/${id}/clips`)).status, 403);
});
