// Patients, ages, states and labels, from requests and from tables.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import { clip, filesUnder, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;

/** A dataset of short recordings with these names. */
async function datasetOf(names, name = 'Study') {
  const { id } = await admin.post('/datasets', { name });
  const path = `/datasets/${id}`;
  const ids = [];
  for (const file of names) {
    const upload = `${path}/recordings?name=${encodeURIComponent(file)}`;
    ids.push((await admin.post(upload, clip({ seconds: 2 }))).id);
  }
  return {
    id,
    ids,
    send: (table, query = '') => admin.send('POST', `${path}/details${query}`, table),
    store: (table, query = '') => admin.post(`${path}/details${query}`, table),
    preview: (table) => admin.post(`${path}/details?preview=true`, table),
    column: async (key) => (await admin.list(`${path}/recordings`)).map((row) => row[key]),
  };
}

const patch = (id, body) => admin.ok('PATCH', `/recordings/${id}`, body);
const detailsOf = ({ patient, age_months, state, labels }) => [patient, age_months, state, labels];
const places = ({ faults }) => faults.map(({ severity, row, column }) => [severity, row, column]);

test('a request changes what it names, and null clears', async () => {
  const [id] = (await datasetOf(['a.edf'])).ids;
  const labels = { site: 'Zürich', dose: 2.5 };
  const set = await patch(id, { patient: ' F1 ', age: 34, state: 'awake', labels, name: 'b.edf' });
  assert.deepEqual(detailsOf(set), ['F1', 408, 'awake', { dose: '2.5', site: 'Zürich' }]);
  assert.equal(set.name, 'b.edf');
  const next = await patch(id, { state: null, labels: { DOSE: null, arm: 'x=y' } });
  assert.deepEqual(detailsOf(next), ['F1', 408, null, { arm: 'x=y', site: 'Zürich' }]);

  const bad = (body, ...why) =>
    refused(admin.send('PATCH', `/recordings/${id}`, body), 400, ...why);
  await bad({ state: 'x', labels: { 'Birth date': '1' } }, 'identifying_label', /Birth date/);
  await bad({ labels: { a: [] } }, 'bad_field', /'a'/);
  await bad({ patient: 'x'.repeat(101) }, 'too_long', /100/);
  await bad({ age: 3, age_months: 36 }, 'bad_field', /both/);
  await refused(admin.send('PATCH', '/recordings/9999', {}), 404, 'not_found');
  assert.deepEqual(await admin.get(`/recordings/${id}`), next);

  const none = await patch(id, { patient: null, age: null, labels: null, name: null });
  assert.deepEqual([none.name, ...detailsOf(none)], [null, null, null, null, {}]);
  assert.deepEqual(await admin.list('/patients'), []);
});

test('ages are read as people write them, and coarsened', async () => {
  const [id] = (await datasetOf(['a.edf'])).ids;
  // prettier-ignore
  const ages = [
    [0, 0], [0.083, 1], ['0,5', 6], ['1.99', 23], ['2,9', 24], ['6 months', 6], ['1 month', 1],
    ['30mo', 24], ['1y 6m', 18], ['10 weeks', 2], ['365 days', 12], ['045Y', 540], [89, 1068],
    ['89+', 1080], ['>89', 1080], [104, 1080], ['90 years or over', 1080], ['7 years old', 84],
    ['3,4E+01', 408],
  ];
  for (const [age, months] of ages)
    assert.equal((await patch(id, { age })).age_months, months, age);
  assert.equal((await patch(id, { age_months: 35 })).age_months, 24);
  for (const age of [-1, 1951, '65+', 'adult', '1.2.3', '3 4', '5 miles', '02.05.1951', true]) {
    await refused(admin.send('PATCH', `/recordings/${id}`, { age }), 400, 'bad_field', /'age'/);
  }
});

test('clips follow their parent, but keep a state or label of their own', async () => {
  const { id: dataset_id, ids, store } = await datasetOf(['long.edf']);
  await patch(ids[0], { patient: 'C1', state: 'awake', labels: { site: 'A', arm: '1' } });
  const cut = (id, start, duration) =>
    admin.post(`/recordings/${id}/clips`, { start, duration, dataset_id });
  const [plain, own] = [await cut(ids[0], 0, 1), await cut(ids[0], 1, 1)];
  assert.deepEqual(detailsOf(own), ['C1', null, 'awake', { arm: '1', site: 'A' }]);
  assert.deepEqual([own.parent_id, own.parent_offset], [ids[0], 1]);
  await patch(own.id, { state: 'asleep', labels: { site: 'B' } });
  await patch(ids[0], { patient: 'C2', age: 5, state: 'drowsy', labels: { site: 'C', arm: null } });
  const now = async ({ id }) => detailsOf(await admin.get(`/recordings/${id}`));
  assert.deepEqual(await now(plain), ['C2', 60, 'drowsy', { site: 'C' }]);
  assert.deepEqual(await now(own), ['C2', 60, 'asleep', { site: 'B' }]);
  await store(`recording_id,state\n${plain.id},drowsy\n${ids[0]},awake\n`);
  assert.equal((await now(plain))[2], 'drowsy');
  const [{ code, recordings, clips, duration }] = await admin.list('/patients');
  assert.deepEqual([code, recordings, clips, duration], ['C2', 3, 2, 2]);
});

test('a preview lists each change and stores nothing', async () => {
  const { ids, preview, store, column } = await datasetOf(['a.edf', 'b.edf']);
  await patch(ids[0], { state: 'awake', age: 3 });
  const table =
    'Study 4\n\nFile;Age (months);State;Site\r\na.edf;7,5;asleep;n/a\r\nb.edf;;;"X\nY"\r\n';
  const shown = await preview(table);
  assert.deepEqual(
    shown.changes.map(({ row, name, field, label, from, to }) => [
      row,
      name,
      label ?? field,
      from,
      to,
    ]),
    [
      [4, 'a.edf', 'age_months', 36, 7],
      [4, 'a.edf', 'state', 'awake', 'asleep'],
      [5, 'b.edf', 'Site', null, 'X Y'],
    ],
  );
  assert.deepEqual(await column('state'), ['awake', null]);
  assert.deepEqual(await store(table), { ...shown, preview: false });
  assert.deepEqual(await column('labels'), [{}, { Site: 'X Y' }]);
  assert.equal((await preview(table)).change_count, 0);
});

test('every fault is named by row and column, and one error stops all', async () => {
  const { send, preview, column } = await datasetOf(['a.edf', 'b.edf', 'x/c.edf', 'y/c.edf']);
  const table = 'file,age,state\na,30,awake\nb,old,\na.edf,30,asleep\nc.edf,1,\nd.edf,old,\n';
  const expected = [
    ['error', 3, 2],
    ['error', 4, 3],
    ['error', 5, 1],
    ['warning', 6, 1],
  ];
  assert.deepEqual(places(await preview(table)), expected);
  assert.deepEqual(
    places((await refused(send(table), 400, 'bad_table', /'old'/)).stored),
    expected,
  );
  assert.deepEqual(await column('age_months'), [null, null, null, null]);
  await refused(send('file,age\nz.edf,3\n'), 400, 'bad_table', /No row matches/);
  await refused(send('colour,age\nred,3\n'), 400, 'bad_table', /No column says/);
  await refused(send(''), 400, 'bad_table');
});

test('a file is found with or without its folders and endings, and never by chance', async () => {
  const names = ['sub-1_eeg.edf', 'x/c.edf', 'y/c.edf', 'd.edf', 'd.bdf', 'ax/e.edf', 'd1.edf'];
  const { ids, preview } = await datasetOf(names);
  const found = async (cell, heading = 'file') => {
    const { changes, errors } = await preview(`${heading},state\n${cell},awake\nd1,awake\n`);
    const change = changes.find(({ row }) => row === 2);
    return errors ? 'several' : (change?.name ?? null);
  };
  for (const cell of ['sub-1', 'SUB-1_EEG', 'C:\\eeg\\sub-1_eeg.EDF', 'sub-1_events.tsv']) {
    assert.equal(await found(cell), names[0], cell);
  }
  // prettier-ignore
  const cases = [
    ['data/y/c', 'y/c.edf'], ['./x/c.edf', 'x/c.edf'], ['c', 'several'], ['z/c.edf', null],
    ['d.BDF', 'd.bdf'], ['d', 'several'], ['x/e.edf', null], ['sub-10', null], [ids[1], null],
  ];
  for (const [cell, name] of cases) assert.equal(await found(cell), name, cell);
  assert.equal(await found(ids[1], 'recording'), names[1]);
  assert.equal(await found('d.edf', 'Name'), 'd.edf');
});

test('participants.tsv reaches recordings by sub-X, and a prefix keeps studies apart', async () => {
  const files = ['sub-01_run-1_eeg.edf', 'sub-01_run-2_eeg.edf', 'sub-010_eeg.edf', 'x.edf'];
  const table = 'participant_id\tage\tsex\nsub-01\t89+\tF\n010\t20-25\tn/a\nsub-03\t3\tM\n';
  const [first, second] = [await datasetOf(files, 'First'), await datasetOf(files)];
  await first.store(table);
  assert.deepEqual(await first.column('patient'), ['sub-01', 'sub-01', '010', null]);
  assert.deepEqual(await first.column('age_months'), [1080, 1080, null, null]);
  assert.deepEqual((await first.column('labels')).slice(1, 3), [
    { sex: 'F' },
    { age_range: '20-25' },
  ]);

  const clash = await second.preview(table);
  assert.ok(clash.shared_codes);
  assert.equal(
    clash.faults.filter(({ message }) => /'First' has a patient/.test(message)).length,
    2,
  );
  assert.ok(!(await second.store(table, '?patient_prefix=B-')).shared_codes);
  // Forgetting the prefix the second time must not merge the two.
  await second.store(table);
  assert.deepEqual(await second.column('patient'), ['B-sub-01', 'B-sub-01', 'B-010', null]);
  await second.store('patient,state\nb-SUB-01,asleep\n');
  assert.deepEqual(await second.column('state'), ['asleep', 'asleep', null, null]);
  assert.deepEqual(await first.column('state'), [null, null, null, null]);
});

test('columns that could identify a person are never stored', async () => {
  const { store, column } = await datasetOf(['a.edf']);
  const headings = ['Name', 'lastName', 'Date of birth', 'D.O.B.', 'acq_time', 'MRN', 'subject_id'];
  const answer = await store(
    `file,patient,birth_weight,treatment,seen,${headings}\n` +
      `a.edf,I1,3200,none,04.03.2019,${headings.map(() => 'Telltale')}\n`,
  );
  assert.deepEqual(
    answer.faults.map(({ column }) => column),
    [5, 6, 7, 8, 9, 10, 11, 12],
  );
  assert.deepEqual(await column('labels'), [{ birth_weight: '3200', treatment: 'none' }]);
  for (const { path, bytes } of filesUnder(server.data)) {
    assert.doesNotMatch(bytes.toString('latin1'), /Telltale|04\.03\.2019/, path);
  }
});

test('the public labels.csv fits a dataset with some of its files', needsSharedData, async () => {
  const { store, column } = await datasetOf(['Subject00_1.edf', 'Subject00_2.edf', 'S002R02.edf']);
  const answer = await store(readFileSync(sharedData('recordings', 'labels.csv')));
  assert.deepEqual([answer.rows, answer.matched_rows, answer.warnings], [33, 3, 30]);
  assert.deepEqual(await column('patient'), ['Subject00', 'Subject00', 'S002']);
  assert.deepEqual(
    (await column('labels')).map(({ label }) => label),
    ['rest', 'arithmetic', 'eyes_closed'],
  );
});
