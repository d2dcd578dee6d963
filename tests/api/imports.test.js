import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import {
  addDataset,
  addTrial,
  assertNear,
  clip,
  filesUnder,
  finish,
  mark,
  openTrial,
  query,
  refused,
} from '../support/study.js';

let server, admin, reader1, reader2;
before(async () => {
  server = await startServer();
  admin = server.admin;
  [reader1, reader2] = await Promise.all(['reader1', 'reader2'].map((n) => server.addUser(n)));
});
after(() => server.stop());

const lines = (...rows) => `${rows.join('\n')}\n`;
const tsv = (...rows) => lines('onset,duration,trial_type,channel', ...rows).replaceAll(',', '\t');
const send = (trial, body, options = {}, who = admin) =>
  who.send('POST', `${trial.path}/imports?${new URLSearchParams(options)}`, body);
const put = (trial, body, options = {}) =>
  admin.post(`${trial.path}/imports?${new URLSearchParams(options)}`, body);
const marksOf = (trial) => admin.list(`${trial.path}/annotations`);
const fScore = (trial, match) => admin.get(`${trial.path}/reports/f-score?match=${match}`);
const errorsOf = ({ faults }) => faults.filter(({ severity }) => severity === 'error');
const pairOf = ({ pairs }, ...names) =>
  pairs.find(({ a, b }) => names.includes(a) && names.includes(b));

/** A draft on clips named a.edf, b.edf, ... */
async function namedTrial(letters, fields) {
  const dataset = await addDataset(admin, []);
  for (const letter of letters) {
    const path = `/datasets/${dataset.id}/recordings?name=${letter}.edf`;
    dataset.recordings.push((await admin.post(path, clip())).id);
  }
  return addTrial(admin, [], { dataset, ...fields });
}

const EVENTS = [
  [1, 0.4, 'epileptiform'],
  [4, 0.4, 'artifact'],
  [7, 0.4, 'normal'],
  [10, 0.4, 'epileptiform'],
];
const rows = (write) => EVENTS.map(([start, length, name]) => write(start, length, name));
const temple = (channel) =>
  lines(
    '# version = csv_v1.0.0',
    '# bname = clip',
    '# duration = 20.00 secs',
    'channel,start_time,stop_time,label,confidence',
    ...rows((start, length, name) => `${channel},${start},${start + length},${name},1.0`),
  );
const FILES = {
  bids: tsv(...rows((...cells) => `${cells},F7-T3`)),
  mne: lines(
    '# MNE-Annotations',
    '# onset, duration, description, ch_names',
    ...rows((...cells) => `${cells},f7-t7`),
  ),
  edf: clip({
    annotations: rows((start, duration, name) => ({ start, duration, text: `${name}@@F7-T3` })),
  }),
  temple: temple('F7-T3'),
  temple_term: temple('TERM'),
  szcore: lines(
    'onset,duration,eventType,confidence,channels,dateTime,recordingDuration',
    ...rows((...cells) => `${cells},n/a,n/a,n/a,20.00`),
  ).replaceAll(',', '\t'),
  csv: lines('Start;Duration;Class;Channel', ...rows((s, _, name) => `${s};0,4;${name};F7-T3`)),
};

test('a reader’s marks, imported in each format, give that reader’s figures', async () => {
  const trial = await openTrial(admin, [reader1, reader2], { mode: 'annotate_classify' });
  for (const [i, [start, duration, name]] of EVENTS.entries()) {
    await mark(reader1, trial, { start, duration, class: name });
    await mark(reader2, trial, { start, duration, class: i === 3 ? 'normal' : name });
  }
  await mark(reader2, trial, { start: 15, class: 'normal' });
  for (const reader of [reader1, reader2]) await finish(reader, trial);
  for (const [format, bytes] of Object.entries(FILES)) {
    const { files, marks } = await put(trial, bytes, { scorer: format });
    assert.deepEqual([files[0].format, marks], [format.replace('_term', ''), 4]);
  }
  const kappa = await admin.get(`${trial.path}/reports/kappa`);
  for (const match of ['edge', 'time']) {
    const report = await fScore(trial, match);
    for (const format of Object.keys(FILES)) {
      assert.equal(pairOf(report, format, 'reader1').f.value, 1, `${format} by ${match}`);
      assertNear(pairOf(report, format, 'reader2').f.value, 8 / 9);
      // They agree on 3 of 4, and by chance on 5 of 16.
      assertNear(pairOf(kappa, format, 'reader2').cohen.value, 7 / 11);
      assert.equal(pairOf(kappa, format, 'reader1').cohen.value, 1);
    }
    const timed = report.scorers.filter(({ timed_marks }) => timed_marks).map(({ name }) => name);
    assert.deepEqual(timed, match === 'edge' ? ['szcore', 'temple_term'] : []);
  }
  const { clusters, marks } = await admin.post(`${trial.path}/clusterings`);
  assert.deepEqual(
    clusters.map(({ scorers }) => scorers),
    [9, 9, 9, 9, 1],
  );
  for (const { centre } of clusters) assert.ok(marks.find(({ id }) => id === centre).channel);
});

test('what a mark holds is kept, and channels are taken in the field’s spellings', async () => {
  const trial = await addTrial(admin, []);
  const text = lines(
    'start,duration,channel,label,score,note',
    '0.000001,0,,=1+1,0.123456789,"Ünï, ""quoted"""',
    '2,17.999999,FP1-F7|T3-T5,seizure,0,',
    '3,0.1,EEG T7-REF,Normal.,,',
    '20,0,TERM,Recording ends,,',
  );
  const { faults } = await put(trial, text, { scorer: 'kept' });
  assert.match(faults[0].message, /'EEG T7-REF' is taken as 'T7'/);
  const fields = ['start', 'duration', 'channel', 'other_channels', 'label', 'class', 'score'];
  const marks = await marksOf(trial);
  assert.deepEqual(
    marks.map((one) => fields.map((name) => one[name])),
    [
      [0.000001, 0, null, [], '=1+1', null, 0.123456789],
      [2, 17.999999, 'FP1-F7', ['T3-T5'], 'seizure', null, 0],
      [3, 0.1, 'T7', [], 'Normal.', 'normal', null],
      [20, 0, null, [], 'Recording ends', null, null],
    ],
  );
  assert.equal(marks[0].note, 'Ünï, "quoted"');
});

test('a preview names each fault and writes nothing; an import is all or nothing', async () => {
  const trial = await namedTrial('ab', { mode: 'annotate_classify' });
  const files = [
    { name: 'x/a_events.tsv', text: tsv('1,1,normal,F7', '19,2,normal,F7', '3,1,spsw,Q9-F7') },
    { name: 'other.tsv', text: tsv('1,1,normal,F7') },
    { name: 'b.tsv', text: tsv('25,1,normal,F7', '5,1,bckg,F7') },
  ];
  const body = { scorer: 'faulty', files };
  const preview = await put(trial, { ...body, preview: true });
  assert.deepEqual(
    errorsOf(preview).map(({ file, row, column }) => [file, row, column]),
    [
      ['x/a_events.tsv', 4, 3],
      ['other.tsv', null, null],
      ['b.tsv', 3, 3],
      ['x/a_events.tsv', 4, 4],
      ['x/a_events.tsv', 3, 2],
      ['b.tsv', 2, 1],
    ],
  );
  assert.deepEqual(
    preview.files.map(({ recording_id }) => recording_id),
    [trial.recordings[0], null, trial.recordings[1]],
  );
  const { stored } = await refused(send(trial, body), 400, 'bad_marks', /Row 4.*spsw/);
  assert.equal(stored.errors, 6);
  files[1].recording_id = trial.recordings[1];
  const mended = {
    ...body,
    classes: { spsw: 'epileptiform' },
    leave_out: ['bckg'],
    outside: 'trim',
    unknown_channels: 'keep',
  };
  assert.equal((await put(trial, { ...mended, preview: true })).errors, 0);
  assert.deepEqual(await marksOf(trial), []);
  assert.deepEqual(query(server, "SELECT * FROM scorers WHERE name = 'faulty'"), []);
  assert.equal((await put(trial, mended)).left_out, 2);
  assert.deepEqual(
    (await marksOf(trial)).map((one) => [one.start, one.duration, one.channel, one.class]),
    [
      [1, 1, 'F7', 'normal'],
      [3, 1, 'Q9-F7', 'epileptiform'],
      [19, 1, 'F7', 'normal'],
      [1, 1, 'F7', 'normal'],
    ],
  );
});

test('bad requests are refused with their cause', async () => {
  const trial = await namedTrial('ab', { mode: 'annotate_classify' });
  const [text, name, scorer] = [tsv('1,1,spike,F7'), 'a.tsv', 'bad'];
  const keep = { other_labels: 'keep' };
  await refused(send(trial, ''), 400, 'bad_field', /empty/);
  await refused(send(trial, {}), 400, 'bad_field', /source=recordings or source=sweeps: only one/);
  await refused(send(trial, { files: [{ name }] }), 400, 'bad_field', /'text' or 'base64'/);
  await refused(send(trial, { files: [{ base64: '%' }] }), 400, 'bad_field', /Base64/);
  await refused(send(trial, text, { format: 'xml' }), 400, 'bad_field', /no format/);
  await refused(send(trial, text, { name, ...keep }), 400, 'bad_marks', /Give the scorer a name/);
  await refused(send(trial, text, { scorer }), 400, 'bad_marks', /which recording/);
  await refused(send(trial, text, { scorer, recording_id: 9999 }), 400, 'bad_marks', /9999/);
  const wrong = { scorer, name, 'class.spike': 'sharp' };
  await refused(send(trial, text, wrong), 400, 'bad_marks', /no such class/);
  const twice = { scorer, ...keep, files: [name, 'a_events.tsv'].map((n) => ({ name: n, text })) };
  await refused(send(trial, twice), 400, 'bad_marks', /only one of the files/);
  await refused(send(trial, { scorer, source: 'recordings' }), 400, 'bad_marks', /no annotations/);
  const whole = await addTrial(admin, [], { mode: 'classify_recording' });
  await refused(send(whole, text, { scorer }), 409, 'wrong_mode');
});

test('importing again is refused or replaces, and only recordings read count', async () => {
  const trial = await namedTrial('abc');
  const file = (letter) => ({ scorer: 'again', name: `${letter}_events.tsv` });
  const counts = async () =>
    (await admin.list(`${trial.path}/imports`)).map((one) => [one.recordings, one.marks]);
  await put(trial, tsv('1,1,x,F7', '3,1,x,F7'), file('a'));
  await refused(send(trial, tsv('1,1,x,F7'), file('a')), 409, 'already_imported', /a\.edf/);
  await put(trial, tsv('5,1,x,F7'), file('b'));
  await put(trial, tsv('1,1,x,F7'), { ...file('a'), replace: true });
  assert.deepEqual(await counts(), [[2, 2]]);
  await refused(send(trial, tsv(), { ...file('c'), kind: 'machine' }), 400, 'bad_marks', /reader/);

  await put(trial, tsv('1,1,x,F7'), { scorer: 'part', name: 'a.tsv' });
  await put(trial, tsv('1,1,x,F7'), { scorer: 'whole', name: 'a.tsv', read: 'all' });
  const report = await fScore(trial, 'edge');
  assert.equal(pairOf(report, 'again', 'part').f.value, 1);
  assertNear(pairOf(report, 'again', 'whole').f.value, 2 / 3);
  await put(trial, tsv(), file('c'));
  assert.deepEqual((await counts())[0], [3, 2]);
  const narrow = { scorer: 'narrow', name: 'a.tsv', read_id: trial.recordings[1] };
  await refused(send(trial, tsv(), narrow), 400, 'bad_marks', /not among the recordings read/);

  await admin.delete(trial.path);
  assert.deepEqual(query(server, "SELECT * FROM scorers WHERE name = 'again'"), []);
});

test('a table of a whole study gives several scorers, none of whom is a user', async () => {
  const trial = await namedTrial('ab');
  await admin.put(`${trial.path}/scorers/${reader1.id}`);
  const text = lines(
    'recording,scorer,start,duration',
    'a.edf,Reader1,1,0',
    'A,reader3,1.04,0',
    'b,reader3,5,0',
    'elsewhere,reader3,5,0',
  );
  await refused(send(trial, text), 400, 'bad_marks', /Row 5.*elsewhere/);
  const result = await put(trial, text, { unknown_recordings: 'leave_out', read: 'imported' });
  assert.match(JSON.stringify(result.faults), /these marks go to 'Reader1 \(imported\)'/);
  await server.addUser('reader3');
  await refused(admin.send('PUT', `${trial.path}/scorers/${result.id}`), 400, 'unknown_id');
  await refused(admin.send('DELETE', `${trial.path}/scorers/${result.id}`), 409, 'imported_scorer');
  await refused(admin.send('DELETE', `${trial.path}/imports/${reader1.id}`), 404, 'not_found');
  const { scorers } = await admin.post(`${trial.path}/open`);
  assert.deepEqual(
    scorers.map(({ name, kind, done, total }) => [name, kind, done, total]),
    [
      ['Reader1 (imported)', 'imported', 2, 2],
      ['reader1', 'human', 0, 2],
      ['reader3 (imported)', 'imported', 2, 2],
    ],
  );
  assert.deepEqual(await reader1.list(`${trial.path}/annotations`), []);
  assert.doesNotMatch(JSON.stringify(await reader1.get(trial.path)), /imported/);
  for (const match of ['edge', 'time']) {
    const pair = pairOf(await fScore(trial, match), scorers[0].name, scorers[2].name);
    assertNear(pair.f.value, 2 / 3);
  }

  const { id: clustering_id, summary } = await admin.post(`${trial.path}/clusterings`);
  assert.deepEqual([summary.clusters, summary.kept], [2, 1]);
  const second = await openTrial(admin, [reader2], { clustering_id });
  const [item] = await reader2.list(`${second.path}/items`);
  assert.deepEqual([item.start, item.duration, item.channel], [1, 0, null]);
  await reader2.put(`${second.path}/items/${item.id}/classification`, { class: 'normal' });
});

test('a detector is compared with readers, but has no vote', async () => {
  const trial = await openTrial(admin, [reader1], { mode: 'annotate_classify' });
  await mark(reader1, trial, { class: 'normal' });
  await finish(reader1, trial);
  await put(trial, tsv('1.2,0,normal,F7-T3'), { scorer: 'detector', kind: 'machine' });
  assert.equal((await fScore(trial, 'edge')).pairs[0].f.value, 1);
  const { summary } = await admin.post(`${trial.path}/clusterings`);
  assert.deepEqual([summary.marks, summary.kept], [1, 0]);
  const { machines, with_not_marked } = await admin.get(`${trial.path}/reports/kappa`);
  assert.deepEqual([machines, with_not_marked.pairs], [['detector'], []]);
});

test('a recording’s own annotations become a scorer', async () => {
  const annotations = [
    { start: 1, duration: 0.4, text: 'spike@@F7-T3' },
    { start: 2, text: 'Eyes open' },
  ];
  const trial = await addTrial(admin, [], { files: [clip({ annotations }), clip()] });
  const options = { source: 'recordings', scorer: 'ward', 'class.spike': 'epileptiform' };
  const { scorers } = await put(trial, '', { ...options, leave_out: 'Eyes open' });
  assert.equal(scorers[0].recordings, 1);
  assert.deepEqual(
    (await marksOf(trial)).map((one) => [one.start, one.duration, one.channel, one.class]),
    [[1, 0.4, 'F7-T3', 'epileptiform']],
  );
});

test('own annotations are read as the same file would be', async () => {
  const annotations = ['F7', 'T3'].map((on) => ({ start: 1, text: `mark {NOTE} a{LF}b@@${on}` }));
  const file = clip({ annotations });
  const trial = await addTrial(admin, [], { files: [file] });
  for (const [body, source] of [
    ['', 'recordings'],
    [file, 'files'],
  ]) {
    const { faults } = await put(trial, body, { source, scorer: source });
    assert.match(faults[0].message, /differ only in their channel/);
  }
  const texts = (await marksOf(trial)).map(({ label, note }) => [label, note]);
  assert.deepEqual(texts, Array(4).fill([null, 'a\nb']));
});

test('a Temple seizure on two channels is warned of, and its label survives our CSV', async () => {
  const trial = await addTrial(admin, [], { mode: 'annotate_classify' });
  const text = lines(
    'channel,start_time,stop_time,label,confidence',
    'F7,1,5,cpsz,1',
    'T3,1,5,cpsz,1',
  );
  const { faults } = await put(trial, text, { scorer: 'first', 'class.cpsz': 'epileptiform' });
  assert.match(faults[0].message, /only in their channel.*csv_bi/);
  const csv = await admin.get(`${trial.path}/annotations?format=csv`);
  await put(trial, csv, { scorer: 'second' });
  const texts = (await marksOf(trial)).map((one) => [one.class, one.label]);
  assert.deepEqual(texts, Array(4).fill(['epileptiform', 'cpsz']));
  const classless = await put(trial, csv, { scorer: 'third', 'class.epileptiform': '' });
  assert.match(JSON.stringify(classless.faults), /in place of what the column 'label' says/);
});

test('a sidecar applies to the events files that its name describes', async () => {
  const trial = await namedTrial(['sub-1_task-rest_eeg']);
  const text = JSON.stringify({ channel: { Delimiter: '+' } });
  const files = [
    { name: 'set/sub-1/eeg/sub-1_task-rest_events.tsv', text: tsv('1,1,x,F7+T3') },
    { name: 'set/task-rest_events.json', text },
    { name: 'set/task-other_events.json', text },
  ];
  const { faults, first_marks } = await put(trial, { scorer: 'sidecar', files });
  assert.deepEqual([first_marks[0].channel, first_marks[0].other_channels], ['F7', ['T3']]);
  assert.deepEqual(
    faults.map(({ file }) => file),
    ['set/task-other_events.json'],
  );
});

test('removal erases the text, and leaves a saved clustering’s kappa as it was', async () => {
  const trial = await openTrial(admin, [], { mode: 'annotate_classify' });
  const secret = 'Xqzsecretword';
  await put(trial, tsv('1,1,normal,F7', '5,1,artifact,F7'), { scorer: 'stays' });
  const options = { scorer: 'goes', [`class.${secret}`]: 'artifact' };
  const { id } = await put(trial, tsv('1,1,normal,F7', `5,1,${secret},F7`), options);
  const saved = await admin.post(`${trial.path}/clusterings`);
  const onDisk = () => filesUnder(server.data).some(({ bytes }) => bytes.includes(secret));
  assert.ok(onDisk());
  await admin.delete(`${trial.path}/imports/${id}`);
  assert.ok(!onDisk());
  assert.equal((await marksOf(trial)).length, 2);
  assert.deepEqual(await admin.get(`/clusterings/${saved.id}`), saved);
  const kappa = await admin.get(`${trial.path}/reports/kappa?clustering_id=${saved.id}`);
  assert.deepEqual([kappa.removed, kappa.pairs[0].cohen.value], [['goes'], 1]);
});

test('only administrators import, and not while they have the recordings left to score', async () => {
  const trial = await addTrial(admin, [reader1]);
  const [text, options] = [tsv('1,1,x,F7'), { scorer: 'hidden' }];
  const { id } = await put(trial, text, options);
  await refused(send(trial, text, options, reader1), 403, 'forbidden');
  await refused(reader1.send('GET', `${trial.path}/imports`), 403, 'forbidden');
  await admin.put(`${trial.path}/scorers/${admin.id}`);
  for (const state of ['draft', 'open']) {
    if (state === 'open') await admin.post(`${trial.path}/open`);
    await refused(send(trial, text, { ...options, preview: true }), 403, 'blinded');
    await refused(admin.send('GET', `${trial.path}/imports`), 403, 'blinded');
    await refused(admin.send('DELETE', `${trial.path}/imports/${id}`), 403, 'blinded');
    assert.deepEqual(await marksOf(trial), []);
  }
  await finish(admin, trial);
  assert.equal((await marksOf(trial)).length, 1);
});

test('public files: planted events, and a file of annotations only', needsSharedData, async () => {
  const folder = sharedData('planted/test');
  const dataset = await addDataset(admin, []);
  const files = [];
  const names = readdirSync(folder).filter((name) => name.endsWith('.edf'));
  for (const name of names.sort().slice(0, 4)) {
    const path = `/datasets/${dataset.id}/recordings?name=${name}`;
    dataset.recordings.push((await admin.post(path, readFileSync(join(folder, name)))).id);
    const events = name.replace(/(_eeg)?\.edf$/, '_events.tsv');
    files.push({ name: events, text: readFileSync(join(folder, events), 'utf8') });
  }
  const trial = await addTrial(admin, [], { dataset });
  const planted = files.flatMap(({ text }) => text.trim().split('\n').slice(1)).length;
  assert.ok(planted > 0);
  for (const scorer of ['truth', 'copy']) await put(trial, { scorer, files });
  const [pair] = (await fScore(trial, 'edge')).pairs;
  assert.deepEqual([pair.recordings, pair.marks_a, pair.f.value], [4, planted, 1]);

  const expected = JSON.parse(readFileSync(sharedData('formats/expected.json'), 'utf8'));
  const bytes = readFileSync(sharedData('formats/wfdb_test_edfann.edf'));
  const options = { scorer: 'stages', recording_id: trial.recordings[0], outside: 'trim' };
  const result = await put(trial, bytes, { ...options, unknown_channels: 'keep' });
  assert.equal(result.marks, 3); // Two stages and the lights fall within the first minute.
  assert.equal(result.marks + result.left_out, expected['wfdb_test_edfann.edf'].events);
});
