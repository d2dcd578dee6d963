// What identifies a person: kept off the disk, reviewed, erased, and removed with its recording.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildEdf } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { addDataset, addTrial, clip, filesUnder, query, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;

/** The files of the data folder, and the log, in which `pattern` occurs. */
function holders(pattern) {
  const all = [...filesUnder(server.data), { path: 'log', bytes: Buffer.from(server.output) }];
  const holds = ({ path, bytes }) => pattern.test(path + bytes.toString('latin1'));
  return all.filter(holds).map(({ path }) => path.replace(`${server.data}/`, ''));
}

const notes = (...texts) => texts.map((text, i) => ({ start: i % 2, text }));
const noted = (...texts) => clip({ seconds: 2, annotations: notes(...texts) });
const textsOf = async (id) => (await admin.list(`/recordings/${id}/events`)).map((e) => e.text);
const storedFiles = () => readdirSync(join(server.data, 'recordings')).length;
const cut = (id, dataset_id) =>
  admin.post(`/recordings/${id}/clips`, { start: 0, duration: 1, dataset_id });

const START = { date: '03.08.19', time: '14.27.53' };
const HEADERS = [
  {
    patient: 'CODE4711 F 02-MAY-1951 Planted_Surname',
    recording: 'Startdate 03-AUG-2019 CODE815 Planted_Technician Planted_Ward',
  },
  { patient: 'Planted, Erika *02.05.1951 CODE4711', recording: 'EEG of 2019-08-03 by Planted' },
  {
    patient: Buffer.from('  CODE4711 X 02-may-1951 Plänted_Müller '.padEnd(78, 'Planted ')),
    recording: Buffer.from('Startdate 03-aug-2019\0Planted'),
  },
];
const IDENTITY =
  /Planted|nted_M|CODE4711|CODE815|02-MAY-1951|02\.05\.1951|03-AUG-2019|2019-08-03|03\.08\.19|14\.27\.53/i;

test('identity never reaches the disk or the log, and erased text leaves them', async () => {
  const dataset = await addDataset(admin, []);
  const path = `/datasets/${dataset.id}`;
  const send = (bytes, name) => admin.send('POST', `${path}/recordings?name=${name}.edf`, bytes);
  for (const format of ['EDF', 'EDF+C', 'EDF+D', 'BDF', 'BDF+C']) {
    for (const header of HEADERS) {
      const file = (text, fields) =>
        clip({ format, seconds: 2, annotations: notes(text), ...START, ...header, ...fields });
      const good = file('Dr Notename here');
      assert.equal(
        (await send(Buffer.concat([good, Buffer.from('Planted')]), 'Filename')).status,
        201,
      );
      assert.equal((await send(file('Dr Notename').subarray(0, -99), 'Filename')).status, 201);
      for (const bad of [
        file('Planted').subarray(0, 700),
        file('Planted', { header: { recordSeconds: 'soon' } }),
        file('Planted', { signals: [] }),
      ]) {
        assert.equal((await send(bad, 'Planted')).status, 400);
      }
    }
  }
  // Long enough that the server cannot hold it all in memory.
  const whole = buildEdf({ annotations: notes('Planted'), ...START, ...HEADERS[0], seconds: 600 });
  const { hostname, port } = new URL(server.url);
  const broken = request({
    hostname,
    port,
    method: 'POST',
    path: `/api/v1${path}/recordings?name=Planted.edf`,
    headers: { ...admin.headers, 'Content-Length': whole.length },
  });
  broken.on('error', () => {}).write(whole.subarray(0, -10));
  const partial = () => filesUnder(join(server.data, 'incoming')).some(({ bytes }) => bytes.length);
  for (let tries = 0; !partial(); tries++) {
    assert.ok(tries < 6000, 'Nothing of the upload was written.');
    await sleep(10);
  }
  assert.deepEqual(holders(IDENTITY), []);
  broken.destroy();
  while (readdirSync(join(server.data, 'incoming')).length > 0) await sleep(10);

  assert.deepEqual(holders(IDENTITY), []);
  for (const text of [/Notename/, /Filename/]) {
    assert.match(holders(text).join(' '), /^(eegnet\.db(-wal)? ?)+$/);
  }
  const erased = await admin.post(`${path}/erase`, { all_texts: true });
  assert.deepEqual([erased.events, erased.file_names, holders(/Notename/)], [18, 0, []]);
  assert.equal((await admin.post(`${path}/erase`, { file_names: true })).file_names, 30);
  assert.deepEqual(holders(/Filename/), []);
  assert.equal((await admin.list(`${path}/recordings`)).length, 30);
});

test('rare texts come first, and erasing reaches clips and parents but no others', async () => {
  const [first, second, other] = [
    await addDataset(admin, [noted('Eyes shut', 'Mrs Rare', 'Eyes shut'), noted('Eyes shut')]),
    await addDataset(admin, []),
    await addDataset(admin, [noted('Mrs Rare')]),
  ];
  const [parent, unrelated] = first.recordings;
  const listed = await admin.list(`/datasets/${first.id}/texts?limit=1`);
  assert.deepEqual(listed, [
    { text: 'Mrs Rare', count: 1, recordings: 1, recording_id: parent, start: 1 },
    { text: 'Eyes shut', count: 3, recordings: 2, recording_id: parent, start: 0 },
  ]);
  await admin.post(`/recordings/${parent}/events`, 'onset,duration,label\n0.5,0,Clipped\n');
  const child = await cut(parent, second.id);
  assert.ok((await textsOf(child.id)).includes('Clipped'));
  await admin.post(`/datasets/${second.id}/erase`, { texts: ['Mrs Rare', 'eyes shut', 'Clipped'] });
  assert.deepEqual(holders(/Clipped/), []);
  assert.deepEqual(await textsOf(parent), ['Eyes shut', 'Eyes shut']);
  assert.deepEqual(await textsOf(other.recordings[0]), ['Mrs Rare']);
  await admin.post(`/recordings/${parent}/erase`, { all_texts: true, file_names: true });
  assert.deepEqual([await textsOf(child.id), await textsOf(unrelated)], [[], ['Eyes shut']]);
  assert.equal((await admin.get(`/recordings/${child.id}`)).name, null);
  assert.equal((await admin.get(`/recordings/${unrelated}`)).name, 'clip.edf');

  const log = `SELECT action, dataset_id, recording_id FROM audit_log WHERE action LIKE 'erase%'`;
  assert.deepEqual(query(server, log).slice(-3).map(Object.values), [
    ['erase_texts', second.id, null],
    ['erase_all_texts', null, parent],
    ['erase_file_names', null, parent],
  ]);
  await refused(admin.send('POST', `/recordings/${parent}/erase`, {}), 400, 'missing_field');
  assert.equal((await admin.post(`/recordings/${unrelated}/erase`, { texts: [] })).events, 0);
});

// With secure_delete alone, some of these would stay in the gaps of pages that were merged.
test('no copy is left where rows have moved between pages', async () => {
  const texts = Array.from(
    { length: 3000 },
    (_, i) => `${'x'.repeat((i * i * 37) % 30)}Moved${i}.`,
  );
  const annotations = texts.map((text) => ({ start: 0, text }));
  const { recordings } = await addDataset(admin, [clip({ seconds: 1, annotations })]);
  await admin.post(`/recordings/${recordings[0]}/erase`, { texts: texts.filter((_, i) => i % 4) });
  const left = filesUnder(server.data).flatMap(({ bytes }) =>
    [...bytes.toString('latin1').matchAll(/Moved(\d+)\./g)].map(([, n]) => n % 4),
  );
  assert.deepEqual([...new Set(left)], [0]);
});

/** Another process, in the middle of reading the database. Gives a way to end it. */
async function holdSnapshot() {
  const reader = spawn('sqlite3', ['-readonly', join(server.data, 'eegnet.db')]);
  reader.stdin.write('BEGIN; SELECT count(*) FROM recording_events;\n');
  await once(reader.stdout, 'data');
  return () => Promise.all([once(reader, 'close'), reader.stdin.end()]);
}

for (const crash of [false, true]) {
  test(`erasing outlasts a reader${crash ? ' and a crash' : ', while others write'}`, async () => {
    const [id] = (await addDataset(admin, [noted('Heldname')])).recordings;
    const release = await holdSnapshot();
    let answer;
    const erasing = admin.send('POST', `/recordings/${id}/erase`, { all_texts: true }).then(
      ({ status }) => (answer = status),
      () => (answer = 'lost'),
    );
    try {
      while ((await textsOf(id)).length > 0) await sleep(10);
      await admin.post('/datasets', { name: 'Meanwhile' });
      assert.equal(answer, undefined);
      assert.notDeepEqual(holders(/Heldname/), []);
      if (crash) await server.crash();
    } finally {
      await release();
    }
    await erasing;
    if (crash) await server.start();
    assert.deepEqual([answer, holders(/Heldname/)], [crash ? 'lost' : 200, []]);
    assert.ok(!existsSync(join(server.data, 'purge.due')));
  });
}

test("a file of marks joins a recording's own annotations, once", async () => {
  const [id] = (await addDataset(admin, [noted('Own')], 'night.edf')).recordings;
  const path = `/recordings/${id}/events`;
  const stages = buildEdf({ signals: [], annotations: [{ start: 0.5, duration: 1, text: 'N2' }] });
  assert.equal((await admin.post(`${path}?preview=true`, stages)).found, 1);
  assert.deepEqual(await textsOf(id), ['Own']);
  for (const expected of [
    [201, 1],
    [200, 0],
  ]) {
    const { status, body } = await admin.send('POST', path, stages);
    assert.deepEqual([status, body.added], expected);
  }
  const table = 'recording,start,duration,label,channel\nnight,1.25,0,spike,F7-T3\nday,1,0,x,\n';
  assert.match((await admin.post(path, table)).faults[0].message, /1 of the 2 rows name another/);
  const { stored } = await refused(
    admin.send('POST', path, 'onset\tduration\ttrial_type\n1\t0\tgood\nsoon\t0\tbad\n'),
    400,
    'bad_marks',
  );
  assert.deepEqual([stored.faults[0].row, stored.faults[0].column], [3, 1]);
  assert.deepEqual(await admin.list(path), [
    { start: 0, duration: 0, text: 'Own' },
    { start: 0.5, duration: 1, text: 'N2' },
    { start: 1.25, duration: 0, text: 'spike', channel: 'F7-T3' },
  ]);
});

test('a mistaken upload is removed, unless a trial or a clip needs it', async () => {
  const files = storedFiles();
  const shared = noted('Kept');
  const dataset = await addDataset(admin, [noted('Mistake'), shared, noted(), noted()]);
  const other = await addDataset(admin, [shared]);
  const [mistake, both, parent, read] = dataset.recordings;
  const remove = (id, from = dataset) =>
    admin.send('DELETE', `/datasets/${from.id}/recordings/${id}`);
  const trial = await addTrial(admin, [await server.addUser('reader1')], {
    dataset,
    name: 'Pilot',
  });
  await admin.ok('PATCH', `/recordings/${mistake}`, {
    patient: 'Mistake',
    labels: { a: 'Mistake' },
  });
  const child = await cut(parent, other.id);

  assert.deepEqual([(await remove(mistake)).status, (await remove(both)).status], [204, 204]);
  await refused(remove(mistake), 404, 'not_found');
  await refused(admin.send('GET', `/recordings/${mistake}`), 404, 'not_found');
  assert.deepEqual([holders(/Mistake/), await textsOf(both)], [[], ['Kept']]);
  await refused(remove(parent), 409, 'in_use', /Clips in the dataset/);
  await admin.post(`${trial.path}/open`);
  const inTrial = (await admin.list(`${trial.path}/recordings`)).map(({ id }) => id);
  assert.deepEqual(inTrial, [parent, read]);
  await refused(remove(read), 409, 'in_use', /'Pilot'/);
  await refused(admin.send('DELETE', `/datasets/${dataset.id}`), 409, 'in_use', /'Pilot'/);
  assert.equal((await remove(child.id, other)).status, 204);
  assert.equal(storedFiles(), files + 3);
});

test('several recordings are removed together, or none is', async () => {
  const files = storedFiles();
  const dataset = await addDataset(admin, [noted('Batch'), noted(), noted()]);
  const [first, parent, kept] = dataset.recordings;
  const child = await cut(parent, dataset.id);
  const path = `/datasets/${dataset.id}`;
  const remove = (...ids) => admin.send('POST', `${path}/remove`, { recording_ids: ids });
  await refused(remove(first, parent), 409, 'in_use', /Clips/);
  await refused(remove(first, 9999), 404, 'not_found', /9999/);
  await refused(remove(), 400, 'bad_field');
  assert.deepEqual([(await admin.get(path)).recordings, storedFiles()], [4, files + 4]);
  assert.equal((await remove(parent, first, child.id, first)).status, 204);
  const left = (await admin.list(`${path}/recordings`)).map(({ id }) => id);
  assert.deepEqual([left, storedFiles(), holders(/Batch/)], [[kept], files + 1, []]);
});

test('a dataset is renamed, and deleted with its clips', async () => {
  const files = storedFiles();
  const [dataset, other] = [await addDataset(admin, [noted('Gone')]), await addDataset(admin, [])];
  const path = `/datasets/${dataset.id}`;
  assert.equal((await admin.ok('PATCH', path, { name: ' Gone too ' })).name, 'Gone too');
  await refused(admin.send('PATCH', path, { name: '' }), 400, 'bad_name');
  await cut(dataset.recordings[0], dataset.id);
  await cut(dataset.recordings[0], other.id);
  await refused(admin.send('DELETE', path), 409, 'in_use', /Clips/);
  assert.equal((await admin.get(path)).recordings, 2);
  await admin.delete(`/datasets/${other.id}`);
  await admin.delete(path);
  await refused(admin.send('GET', path), 404, 'not_found');
  assert.deepEqual([storedFiles(), holders(/Gone/)], [files, []]);
});
