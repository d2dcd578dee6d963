// What an export holds, who may have it, and the command that writes the same.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { download, filesOf, pick, rowsOf, unzip } from '../support/exports.js';
import { eegnet, eegnetJson, program, scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, clip, finish, mark, openTrial, query, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [a, b] = [await server.addUser('reader.1'), await server.addUser('reader-1')];

// a marks the first clip and finds nothing in the second; b begins the first.
const annotations = [{ start: 3, text: 'Telltale remark' }];
const dataset = await addDataset(admin, [clip({ annotations }), clip()], 'Telltale-name.edf');
const trial = await openTrial(admin, [a, b], {
  dataset,
  name: '../"Trial"',
  mode: 'annotate_classify',
});
const [first, second] = trial.recordings;
await admin.ok('PATCH', `/recordings/${first}`, {
  patient: 'Telltale-code',
  age_months: 18,
  state: 'asleep',
  labels: { site: '=1+1', duration: 'long' },
});
const display = { lff: 1, hff: 70, ica_used: true };
const note = '=1+1, "so"\nnext line';
await mark(a, trial, { start: 1.000001, class: 'normal', note, montage: 'Double banana', display });
await mark(b, trial, { start: 2, class: 'artifact' });
await finish(a, trial);
const path = (rest) => `${trial.path}/export?${rest}`;
const tidy = await download(admin, path('format=csv'));
const keys = rowsOf(tidy.text('recordings.csv')).map((row) => row.recording);

test('the tidy tables hold what an analyst needs, and formulas stay text', async () => {
  const [row] = rowsOf(tidy.text('annotations.csv'));
  const wanted = {
    start: '1.000001',
    duration: '0.400000',
    scorer: 'reader.1',
    channel: 'F7-T3',
    montage: 'Double banana',
    class: 'normal',
    note: `'${note}`,
    recording: keys[0],
    hff: '70.0',
    notch: '',
    ica_used: 'TRUE',
  };
  assert.deepEqual(row, { ...row, ...wanted });
  assert.match(row.patient, /^p\d+$/);
  const route = await admin.get(`${trial.path}/annotations?format=csv`);
  assert.equal(tidy.text('annotations.csv'), route.toString());

  assert.deepEqual(
    pick(rowsOf(tidy.text('readings.csv')), 'scorer', 'recording', 'done', 'marks'),
    [
      ['reader.1', keys[0], 'TRUE', '1'],
      ['reader.1', keys[1], 'TRUE', '0'],
      ['reader-1', keys[0], 'FALSE', '1'],
      ['reader-1', keys[1], 'FALSE', '0'],
    ],
  );
  const recordings = rowsOf(tidy.text('recordings.csv'));
  assert.deepEqual(
    pick(recordings, 'patient', 'age_months', 'state', 'site', 'duration', 'label1_duration'),
    [
      [row.patient, '18', 'asleep', "'=1+1", '20.000000', 'long'],
      ['', '', '', '', '20.000000', ''],
    ],
  );
});

test('a recording read with no marks has a file, and one not begun has none', async () => {
  const { names, text, losses } = await download(admin, path('format=mne'));
  assert.deepEqual(
    names
      .filter((name) => name.startsWith('marks/'))
      .map((name) => name.replace(/(_\w+)?\.txt$/, '')),
    [
      `marks/scorer${a.id}-reader-1/${keys[0]}`,
      `marks/scorer${a.id}-reader-1/${keys[1]}`,
      `marks/scorer${b.id}-reader-1/${keys[0]}`,
    ],
  );
  assert.match(losses.join('\n'), /unfinished[^\n]*: 1\.\n[^\n]*not begun[^\n]*: 1\./);
  for (const loss of losses) assert.ok(text('README.txt').includes(loss), loss);
  const unread = path(`format=mne&scorer_id=${b.id}&recording_id=${second}`);
  await refused(admin.send('GET', unread), 409, 'nothing_to_export', /reader-1 has not read/);
});

test('the preview says what the download holds', async () => {
  for (const format of ['bids', 'events', 'mne', 'edf', 'temple', 'szcore', 'csv']) {
    const asked = path(`format=${format}&signals=true`);
    const [preview, got] = [await admin.get(`${asked}&preview=true`), await download(admin, asked)];
    assert.deepEqual(
      Object.fromEntries(preview.files.map(({ name, size }) => [name, size])),
      Object.fromEntries(got.names.map((name) => [name, got.bytes(name).length])),
    );
    assert.deepEqual([preview.name, preview.losses, preview.marks], [got.name, got.losses, 2]);
    if (format === 'bids') continue;
    const one = path(`format=${format}&scorer_id=${a.id}&recording_id=${first}`);
    const [brief, single] = [await admin.get(`${one}&preview=true`), await download(admin, one)];
    assert.ok(single.name.startsWith(`${keys[0]}_scorer${a.id}-reader-1`), single.name);
    assert.deepEqual(
      [brief.zip, brief.size, brief.losses],
      [false, single.body.length, single.losses],
    );
    if (format === 'szcore') assert.match(single.losses.join(), /note/i);
  }
  assert.deepEqual(readdirSync(join(server.data, 'incoming')), []);
});

test('what may identify a patient goes only on request', async () => {
  const told = async (rest) => {
    const { names, text } = await download(admin, path(rest));
    return [...new Set(`${names}${names.map(text)}`.match(/Telltale.\w+/g))].sort();
  };
  assert.deepEqual(await told('format=bids'), []);
  assert.deepEqual(await told('format=edf&signals=true'), []);
  assert.deepEqual(await told('format=bids&names=true'), ['Telltale-code', 'Telltale-name']);
  assert.deepEqual(await told('format=bids&annotations=true'), ['Telltale remark']);

  const inspect = async (rest) => {
    const { saved, name } = await download(admin, `/recordings/${first}/file${rest}`);
    const { conforms, events } = eegnetJson(['inspect', saved]);
    return [name, conforms, ...pick(events, 'start', 'text')];
  };
  assert.deepEqual(await inspect(''), [`${keys[0]}.edf`, true]);
  assert.deepEqual(await inspect('?annotations=true'), [
    `${keys[0]}.edf`,
    true,
    [3, 'Telltale remark'],
  ]);
});

test('exports are for staff who are not blind, and are logged', async () => {
  const analyst = await server.addUser('analyst', 'analyst');
  const file = `/recordings/${first}/file`;
  for (const asked of [path('format=csv'), file])
    assert.equal((await b.send('GET', asked)).status, 403);
  const own = await openTrial(admin, [analyst], { dataset });
  for (const asked of [
    path('format=csv'),
    path('format=csv&preview=true'),
    `${file}?annotations=true`,
  ]) {
    await refused(analyst.send('GET', asked), 403, 'blinded');
  }
  const [ownRow] = rowsOf(await b.get(`${trial.path}/annotations?format=csv`));
  assert.deepEqual([ownRow.recording, ownRow.patient], [keys[0], '']);

  await finish(analyst, own);
  await analyst.get(path('format=csv&preview=true'));
  await analyst.get(path('format=csv&names=true'));
  await analyst.get(`${file}?annotations=true`);
  assert.deepEqual(
    query(server, `SELECT action FROM audit_log WHERE user_id = ${analyst.id}`).map(
      (row) => row.action,
    ),
    ['preview_export', 'export_with_names', 'view_events'],
  );
});

test('a request that cannot be met names its fault', async () => {
  const ask = (rest) => admin.send('GET', path(rest));
  for (const rest of ['', 'format=xlsx']) {
    const { status, body } = await ask(rest);
    assert.deepEqual([status, /format/.test(body.error.message)], [400, true]);
  }
  await refused(ask('format=csv&scorer_id=999'), 404, 'not_found', /scorer 999/);
  await refused(ask('format=csv&recording_id=999'), 404, 'not_found', /recording 999/);
  await refused(ask('format=bids&signals=false'), 400, 'bad_export', /format=events/);
  await refused(ask('format=mne&annotations=true'), 400, 'bad_export', /signals/);
});

const command = ['export', '--data', server.data, '--trial', `${trial.id}`, '--format', 'bids'];

test('the command writes what the route gives, and replaces nothing unasked', async () => {
  const folder = scratch();
  const [out, zip] = [join(folder, 'study'), join(folder, 'study.zip')];
  const contents = ({ names, bytes }) => names.map((name) => [name, bytes(name)]);
  const expected = contents(await download(admin, path('format=bids')));
  assert.match(eegnet([...command, `${out}/`]).stdout, /Marks or answers: 2\.\n- /);
  assert.deepEqual(contents(filesOf(out)), expected);
  assert.match(eegnet([...command, '--force', out]).stderr, /exists already/);

  writeFileSync(zip, 'precious');
  assert.match(eegnet([...command, zip]).stderr, /exists already.*--force/);
  assert.equal(readFileSync(zip, 'utf8'), 'precious');
  assert.equal(eegnet([...command, '--force', zip]).status, 0);
  assert.deepEqual(contents(await unzip(zip)), expected);

  const absent = join(folder, 'absent');
  assert.match(eegnet([...command, '--data', absent, `${out}2`]).stderr, /Cannot open .*absent/);
  assert.match(eegnet([...command, '--trial', '999', `${out}2`]).stderr, /no such trial/);
  assert.deepEqual(readdirSync(folder).sort(), ['study', 'study.zip']);
});

test('an interrupted command leaves nothing behind', async () => {
  const [folder, config] = [scratch(), join(scratch(), 'config.ini')];
  assert.equal(spawnSync('mkfifo', [config]).status, 0);
  const child = spawn(program, [...command, '--config', config, join(folder, 'study')]);
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  const closed = once(child, 'close');
  // The pipe holds the command at its settings until the signal has come.
  const pipe = await open(config, 'w');
  child.kill('SIGTERM');
  await pipe.close();
  assert.deepEqual([await closed, readdirSync(folder)], [[1, null], []]);
  assert.match(said, /was stopped/);
});

test('a write that fails is an error, and leaves nothing behind', async () => {
  const other = await startServer();
  const files = Array.from({ length: 3 }, () => clip({ seconds: 100 })); // Nearly 1 MB each.
  const { id } = await openTrial(other.admin, [other.admin], { files });
  await other.admin.post(`/trials/${id}/close`);
  await other.stop();
  // No file may pass the limit, in blocks of 512 bytes: one recording does, or only the whole ZIP.
  for (const [name, blocks] of [
    ['study', 1000],
    ['study.zip', 4000],
  ]) {
    const out = join(scratch(), name);
    const args = [...command, '--data', other.data, '--trial', `${id}`, out];
    const script = `trap '' XFSZ; ulimit -f ${blocks}; exec "$@"`;
    const { status, stderr } = spawnSync('sh', ['-c', script, 'sh', program, ...args], {
      encoding: 'utf8',
    });
    assert.deepEqual([status, /File too large\.\n$/.test(stderr)], [1, true], stderr);
    assert.deepEqual([existsSync(out), readdirSync(join(out, '..'))], [false, []]);
  }
});
