// Exports as others read them: the BIDS validator, MNE-Python and EDFlib (behind `conforms`).
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { buildEdf, sine } from '../support/edf.js';
import {
  addCrowd,
  download,
  NOTE,
  pick,
  readWithMne,
  rowsOf,
  validateBids,
} from '../support/exports.js';
import { eegnetJson, scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, assertNear, finish, mark, openTrial } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [a, b] = [await server.addUser('reader1'), await server.addUser('reader2')];

const signals = (labels) =>
  labels.map((label, i) => ({ label, rate: 100, sample: sine(i + 3, 40) }));
const LABELS = ['EEG F7-LE', 'EEG T3-LE', 'EEG O1-LE', 'ECG'];
// The one thing in the file with a gap is a pulse, 10.5 s into the recording.
const pulse = { label: 'F7-T3', rate: 100, sample: (t) => (Math.abs(t - 10.5) < 0.001 ? 100 : 0) };
const dataset = await addDataset(admin, [
  buildEdf({ signals: signals(LABELS), seconds: 30 }),
  buildEdf({ format: 'BDF', signals: signals(['F7-T3', 'T8-P8', 'T8-P8', 'Status']), seconds: 4 }),
  buildEdf({ format: 'EDF+D', signals: [pulse], starts: [0, 1, 2, 10, 11] }),
]);
const [plain, doubled, gapped] = dataset.recordings;
await admin.ok('PATCH', `/recordings/${plain}/channels`, {
  channels: [
    { index: 0, inverted: true },
    { index: 1, unit: 'mV' },
    { index: 2, label: 'EEG O2-LE', bad: true },
  ],
});
const details = { patient: 'A', age: 95, labels: { sex: 'F', 'Ward no.': '=3' } };
await admin.ok('PATCH', `/recordings/${plain}`, { ...details, state: 'awake' });
await admin.ok('PATCH', `/recordings/${doubled}`, { ...details, labels: { sex: 'F' } });

const classes = ['spike', 'artifact', 'normal', 'epileptiform', 'seizure', 'blink', 'Größe, (x)'];
const marking = await openTrial(admin, [a, b], { dataset, classes, mode: 'annotate_classify' });
const crowd = await addCrowd(a, marking, classes);
for (const scorer of [a, b]) {
  await mark(scorer, marking, { recording_id: gapped, start: 10.5, duration: 0.1, class: 'spike' });
  await finish(scorer, marking);
}

const clustering_id = (await admin.post(`${marking.path}/clusterings`, { min_scorers: 2 })).id;
const classifying = await openTrial(admin, [a, b], { clustering_id, repeat_fraction: 1 });
const wholes = await openTrial(admin, [a, b], { dataset, mode: 'classify_recording' });
for (const trial of [classifying, wholes]) {
  for (const [scorer, answer] of [
    [a, { class: 'epileptiform' }],
    [b, { cannot_read: true }],
  ]) {
    for (const { id } of await scorer.list(`${trial.path}/items`)) {
      await scorer.put(`${trial.path}/items/${id}/classification`, answer);
    }
  }
}

// A trial without classes, with a person's mark and a detector's: bare, scored, and into the gap.
const bare = await openTrial(admin, [a], { dataset });
await mark(a, bare);
const detected = 'start,duration,channel,label,score\n1,0,,,\n1,0.5,F7-T3,spike,0.25\n2.5,1,,x,\n';
await admin.post(
  `${bare.path}/imports?scorer=detector&other_labels=keep&recording_id=${gapped}`,
  detected,
);

const exported = (trial, rest) => download(admin, `${trial.path}/export?${rest}`);
const [bids, itemBids, wholeBids, bareBids] = await Promise.all(
  [marking, classifying, wholes, bare].map((trial) => exported(trial, 'format=bids')),
);
/** The one name in an export that matches. */
function named({ names }, pattern) {
  const found = names.filter((name) => new RegExp(pattern).test(name));
  assert.equal(found.length, 1, `${pattern} in ${names.join(' ')}`);
  return found[0];
}
const tableIn = (files, pattern) => rowsOf(files.text(named(files, pattern)), '\t');
const pathIn = (files, pattern) => files.path(named(files, pattern));

function damaged(pattern, from, to) {
  const folder = scratch();
  cpSync(bids.folder, folder, { recursive: true });
  const path = join(folder, named(bids, pattern));
  writeFileSync(path, readFileSync(path, 'utf8').replace(from, to));
  return folder;
}
const verdicts = validateBids([
  bids.folder,
  itemBids.folder,
  wholeBids.folder,
  bareBids.folder,
  damaged(`rec${plain}x.*events.tsv`, 'onset', 'start'),
  damaged('^task-eeg_events.json', 'Epileptiform-interictal-activity', 'No-such-tag'),
]);

const one = `scorer_id=${a.id}&recording_id=${plain}`;
const file = await download(admin, `/recordings/${plain}/file`);
const [text, stored, alone, within, runs] = await Promise.all(
  [
    `format=mne&${one}`,
    `format=mne&stored_channels=true&${one}`,
    `format=edf&${one}`,
    `format=edf&signals=true&${one}`,
    `format=mne&signals=true&scorer_id=${a.id}&recording_id=${gapped}`,
  ].map((rest) => exported(marking, rest)),
);
const mne = await readWithMne({
  file: { raw: file.saved },
  bdf: { raw: pathIn(bids, '\\.bdf') },
  text: { marks: text.saved },
  attached: { raw: file.saved, marks: stored.saved },
  alone: { marks: alone.saved },
  within: { raw: within.saved },
  run: { raw: pathIn(runs, 'run-2.edf'), marks: pathIn(runs, 'run-2.*txt') },
  bidsRun: { raw: pathIn(bids, 'run-2_eeg.edf') },
});

test('every mode passes the BIDS validator, which does find faults and check HED tags', async () => {
  const [column, tag] = (await verdicts).slice(4);
  for (const { errors, warnings } of (await verdicts).slice(0, 4)) {
    assert.deepEqual(errors, []);
    // Authors are not known, and subjects have different recordings.
    assert.deepEqual(
      warnings.filter(({ key }) => !['NO_AUTHORS', 'INCONSISTENT_SUBJECTS'].includes(key)),
      [],
    );
  }
  assert.ok(column.errors.some(({ key }) => key === 'EVENTS_COLUMN_ONSET'));
  assert.match(JSON.stringify(tag.errors), /HED.*No-such-tag/);
});

test('BIDS says what is known of subjects, scans and channels, and no more', () => {
  const participants = tableIn(bids, 'participants.tsv');
  assert.deepEqual(pick(participants, 'age', 'sex', 'Ward_no_'), [
    ['89+', 'F', 'n/a'],
    ['n/a', 'n/a', 'n/a'],
  ]);
  assert.deepEqual(pick(tableIn(bids, 'sub-p\\d+_scans'), 'state', 'Ward_no_', 'read_by'), [
    ['awake', "'=3", 'reader1|reader2'],
    ['n/a', 'n/a', 'reader1|reader2'],
  ]);
  assert.deepEqual(tableIn(bids, `rec${doubled}x.*events.tsv`), []);
  assert.deepEqual(
    pick(tableIn(bids, `rec${plain}x.*channels`), 'name', 'type', 'units', 'status'),
    [
      ['EEG F7-LE', 'EEG', 'uV', 'n/a'],
      ['EEG T3-LE', 'EEG', 'mV', 'n/a'],
      ['EEG O2-LE', 'EEG', 'uV', 'bad'],
      ['ECG', 'ECG', 'uV', 'n/a'],
    ],
  );
  const channels = tableIn(bids, `rec${doubled}x.*channels`);
  assert.deepEqual(
    channels.map(({ name }) => name),
    mne.bdf.labels,
  );
  assert.deepEqual(mne.bdf.labels, ['F7-T3', 'T8-P8', 'T8-P8-3', 'Status']);
  const sidecar = JSON.parse(bids.text(named(bids, `rec${plain}x.*eeg.json`)));
  assert.deepEqual(pick([sidecar], 'EEGReference', 'PowerLineFrequency', 'SamplingFrequency'), [
    ['LE', 'n/a', 100],
  ]);
});

test('only answers that count become events; the tables have them all', () => {
  const events = (files, pattern) =>
    tableIn(files, pattern).map((row) => [+row.onset, +row.duration, row.trial_type, row.scorer]);
  assert.deepEqual(events(itemBids, 'run-2_events'), [[0.5, 0.1, 'epileptiform', 'reader1']]);
  assert.deepEqual(events(wholeBids, 'run-2_events'), [[0, 2, 'epileptiform', 'reader1']]);
  assert.deepEqual(events(wholeBids, `rec${plain}x.*events`), [[0, 30, 'epileptiform', 'reader1']]);
  assert.match(itemBids.losses.join('\n'), /Repeats.*: 3\./);
  const answers = rowsOf(itemBids.text('sourcedata/classifications.csv'));
  assert.deepEqual(pick(answers, 'scorer', 'start', 'repeat', 'cannot_read', 'position'), [
    ['reader1', '10.500000', 'FALSE', 'FALSE', '1'],
    ['reader1', '10.500000', 'TRUE', 'FALSE', '2'],
    ['reader2', '10.500000', 'FALSE', 'TRUE', '1'],
    ['reader2', '10.500000', 'TRUE', 'TRUE', '2'],
  ]);
  const readings = rowsOf(itemBids.text('sourcedata/readings.csv'));
  assert.deepEqual(pick(readings, 'done', 'items', 'classified'), [
    ['TRUE', '1', '1'],
    ['TRUE', '1', '0'],
  ]);
});

test('imported marks keep their label and score, and one that enters a gap its length', () => {
  const events = tableIn(bareBids, 'run-1_events');
  assert.deepEqual(
    events.map((row) => [+row.onset, +row.duration, row.trial_type, row.score]).sort(),
    [
      [1, 0, 'n/a', 'n/a'],
      [1, 0.5, 'spike', '0.25'],
      [2.5, 1, 'x', 'n/a'],
    ],
  );
  assert.match(bareBids.losses.join('\n'), /reaches into a gap/);
  assert.ok(!bareBids.names.some((name) => new RegExp(`rec${doubled}x.*events`).test(name)));
});

test('MNE reads our samples, with the corrections applied', async () => {
  for (const [id, read] of [
    [plain, mne.file],
    [plain, mne.within],
    [doubled, mne.bdf],
  ]) {
    const { channels } = await admin.get(
      `/recordings/${id}/signal?start=0&duration=30&index=0&index=1&index=2`,
    );
    for (const [c, { samples }] of channels.entries()) {
      assert.equal(read.microvolts[c].length, samples.length);
      samples.forEach((ours, i) =>
        assertNear(read.microvolts[c][i], ours, 1e-4 + Math.abs(ours) * 1e-6),
      );
    }
  }
  assert.deepEqual(mne.file.labels, ['EEG F7-LE', 'EEG T3-LE', 'EEG O2-LE', 'ECG']);
  assertNear(mne.file.microvolts[0][5], -sine(3, 40)(0.05), 0.06);
  assertNear(mne.file.microvolts[1][5], 1000 * sine(4, 40)(0.05), 60);
});

test('350 marks in 30 s, one with a long note, reach MNE, EDFlib and events.tsv', () => {
  assert.equal([...NOTE].length, 200);
  const spans = (marks) =>
    marks.map(({ start, duration }) => [+(+start).toFixed(6), +(+duration).toFixed(6)]);
  for (const job of ['text', 'attached', 'alone', 'within']) {
    assert.deepEqual(spans(mne[job].marks), spans(crowd), job);
    assert.match(mne[job].marks[7].text, /^spike.*Spitze/, job);
  }
  assert.deepEqual(
    mne.text.marks.map(({ channels }) => channels),
    crowd.map(({ channel }) => [channel]),
  );
  assert.deepEqual(mne.attached.marks[1].channels, ['EEG F7-LE', 'EEG T3-LE']);
  for (const { saved } of [file, alone, within]) assert.ok(eegnetJson(['inspect', saved]).conforms);

  const events = tableIn(bids, `rec${plain}x.*events.tsv`);
  assert.deepEqual(
    events.map((row) => [+row.onset, +row.duration, row.channel, row.trial_type]),
    pick(crowd, 'start', 'duration', 'channel', 'class'),
  );
  assert.equal(rowsOf(bids.text('sourcedata/annotations.csv')).find((row) => row.note).note, NOTE);
});

test('after a gap, a mark still lies on its pulse in MNE', async () => {
  const pulseAt = ({ microvolts: [samples] }) => samples.indexOf(Math.max(...samples)) / 100;
  assert.deepEqual([pulseAt(mne.run), mne.run.marks[0].start], [0.5, 0.5]);
  const onsets = tableIn(bids, 'run-2_events').map((row) => +row.onset);
  assert.deepEqual([pulseAt(mne.bidsRun), ...onsets], [0.5, 0.5, 0.5]);
  assert.deepEqual(
    tableIn(bids, 'parts_scans').map((row) => +row.offset),
    [0, 10],
  );
  assert.ok(eegnetJson(['inspect', pathIn(bids, 'run-2_eeg.edf')]).conforms);

  // A run's times would be wrong for the whole recording, so its file does not pass for that.
  const name = named(runs, 'run-2.*txt');
  const back = { scorer: 'back', files: [{ name, text: runs.text(name) }] };
  assert.equal((await admin.send('POST', `${marking.path}/imports`, back)).status, 400);

  const whole = await download(admin, `/recordings/${gapped}/file`);
  assert.deepEqual(eegnetJson(['inspect', whole.saved]).gaps, [{ start: 3, duration: 7 }]);
  const unsplit = await exported(marking, `format=mne&recording_id=${gapped}`);
  for (const { losses } of [whole, unsplit]) assert.match(losses.join('\n'), /MNE closes/);
});
