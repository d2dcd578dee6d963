// eegnet import, into the data folder of a running server.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before, test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { buildEdf, sine } from '../support/edf.js';
import { eegnet, program, scratch } from '../support/program.js';
import { startServer } from '../support/server.js';
import { filesUnder, query } from '../support/study.js';

let server;
before(async () => (server = await startServer()));
after(() => server.stop());

let made = 0;
const edf = (options) => {
  const sample = sine(++made, 30);
  return buildEdf({ signals: ['F7', 'T3'].map((label) => ({ label, sample })), ...options });
};
const marksOnly = (text, options) =>
  buildEdf({ signals: [], starts: [0], annotations: [{ start: 4, text }], ...options });

function folderWith(name, files) {
  const root = join(scratch(), name);
  for (const [path, bytes] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), bytes);
  }
  return root;
}

const run = (...args) => eegnet(['import', ...args, '--data', server.data]);
const results = (stdout) =>
  [...stdout.matchAll(/^([a-z]+) +([^,:]+)/gm)].map((m) => `${m[1]} ${m[2]}`);
const datasetNamed = async (name) =>
  (await server.admin.list('/datasets')).find((dataset) => dataset.name === name);
const recordingsOf = async (name) =>
  server.admin.list(`/datasets/${(await datasetNamed(name)).id}/recordings`);
const eventsOf = async ({ id }) =>
  (await server.admin.list(`/recordings/${id}/events`)).map(({ start, text, channel }) =>
    [start, text, channel].join(' ').trim(),
  );
const counts = () =>
  ['datasets', 'recordings', 'recording_events', 'recording_labels', 'corrections'].map((table) =>
    query(server, `SELECT count(*) FROM ${table}`),
  );

test('a folder goes in file by file, with a result for each', async () => {
  const twice = edf();
  const root = folderWith('ward', {
    'a10.EDF': edf({ patient: 'X X X Surname_Forename', header: { records: -1 } }),
    'a2.edf': twice,
    'broken.edf': 'not a recording',
    'deep/er/b.Rec': edf(),
    'deep/copy.edf': twice,
    'lfs.bdf': 'version https://git-lfs.github.com/spec/v1\n',
    'old.vhdr': '',
    'older.set': '',
    'stray.edf': marksOnly('whose?'),
    '._a2.edf': 'resource fork',
    '.hidden/c.edf': edf(),
    'notes.txt': '',
  });
  fs.symlinkSync('..', join(root, 'deep', 'round'));
  fs.symlinkSync('..', join(root, 'up'));
  fs.symlinkSync(folderWith('more', { 'd.edf': edf() }), join(root, 'linked'));
  fs.symlinkSync('.git/annex/objects/x', join(root, 'annexed.edf'));

  const dry = eegnet(['import', root, '--dry-run', '--data', join(root, 'never')]);
  assert.match(dry.stdout, /Nothing was stored.* 5 readable, 6 refused/);
  assert.equal(fs.existsSync(join(root, 'never')), false);

  const { status, stdout, stderr } = run(root);
  assert.deepEqual([status, stderr], [1, '']);
  assert.deepEqual(results(stdout), [
    'new a2.edf',
    'new a10.EDF',
    'refused annexed.edf',
    'refused broken.edf',
    'duplicate deep/copy.edf',
    'new deep/er/b.Rec',
    'refused lfs.bdf',
    'new linked/d.edf',
    'refused old.vhdr',
    'refused older.set',
    'refused stray.edf',
  ]);
  const causes =
    /warning: .*records.*git-annex.*not an EDF.*LFS.*BrainVision.*EEGLAB.*annotations only/s;
  assert.match(stdout, causes);
  assert.equal((await recordingsOf('ward')).length, 4);
  assert.ok(filesUnder(server.data).every(({ bytes }) => !bytes.includes('Surname')));

  const before = counts();
  assert.match(run(root).stdout, /0 new, 5 duplicate, 6 refused/);
  assert.equal(run(join(root, 'a2.edf'), '--dataset', 'ward').status, 0);
  assert.equal(run(join(root, 'broken.edf'), '--dataset', 'stays absent').status, 1);
  assert.deepEqual(counts(), before);
  assert.match(run(join(root, 'absent')).stderr, /Cannot read .*absent/);
  assert.match(run(folderWith('none', { 'a.txt': '' })).stderr, /no recording/);
  assert.equal(run().status, 2);
});

test('files of marks beside a recording become its events', async () => {
  const root = folderWith('marked', {
    'a.edf': edf({ date: '02.03.04' }),
    'a_events.tsv': 'onset\tduration\ttrial_type\tchannel\n1.000001\t0.2\tspike\tF7-T3\n',
    'a.txt': '# MNE-Annotations\n# onset, duration, description\n2,0,blink\n',
    'a.csv_bi':
      '# version = csv_v1.0.0\nchannel,start_time,stop_time,label,confidence\nTERM,3,4,seiz,1\n',
    'A_annotations.edf': marksOnly('lights', { date: '02.03.04' }),
    'a.csv': 'time,F7\n0,1\n',
    'ab.edf': edf({ date: '02.03.04' }),
    'ab_events.tsv': 'onset\tduration\n1\t1\nsoon\t1\n',
    'ab-annot.edf': marksOnly('later', { date: '02.03.04', time: '00.10.00' }),
  });
  const { status, stdout } = run(root);
  assert.equal(status, 1);
  assert.match(stdout, /not taken: ab_events.tsv, row 3, column 1/);
  assert.match(stdout, /not taken: ab-annot.edf: .*another time/);
  const [a, ab] = await recordingsOf('marked');
  const expected = ['1.000001 spike F7-T3', '2 blink', '3 seiz', '4 lights'];
  assert.deepEqual([await eventsOf(a), await eventsOf(ab)], [expected, []]);

  fs.writeFileSync(join(root, 'ab_events.tsv'), 'onset\tduration\ttrial_type\n1\t1\tmended\n');
  fs.rmSync(join(root, 'ab-annot.edf'));
  assert.equal(run(root).status, 0);
  assert.deepEqual([await eventsOf(a), await eventsOf(ab)], [expected, ['1 mended']]);
});

test('a Sleep-EDF hypnogram goes with its own night, though it runs past the end', async () => {
  const annotations = [
    { start: 0, duration: 10, text: 'Sleep stage W' },
    { start: 10, duration: 6900, text: 'Sleep stage ?' },
  ];
  const root = folderWith('cassette', {
    'SC4001E0-PSG.edf': edf(),
    'SC4001EC-Hypnogram.edf': marksOnly('', { annotations, header: { recordSeconds: 0 } }),
    'SC4002E0-PSG.edf': edf(),
  });
  const { status, stdout } = run(root);
  assert.equal(status, 0, stdout);
  const [first, second] = await Promise.all((await recordingsOf('cassette')).map(eventsOf));
  assert.deepEqual([first[0], second], ['0 Sleep stage W', []]);
});

test('BIDS datasets of one name do not share patients in silence', () => {
  const site = () =>
    folderWith('site', {
      'dataset_description.json': '{"Name": "EEG"}',
      'sub-01/eeg/sub-01_task-a_eeg.edf': edf(),
    });
  const [one, two, three] = [site(), site(), site()];
  const before = counts();
  assert.match(run(one, two).stderr, /one at a time, each with a --patient-prefix/);
  assert.deepEqual(counts(), before);
  assert.doesNotMatch(run(one).stdout, /warning/);
  assert.match(run(two).stdout, /warning: .*other samples under this file name/);
  assert.match(run(three, '--dataset', 'Third').stdout, /warning: .*'EEG' has this patient too/);
});

test('a BIDS dataset brings its name, patients, labels and bad channels', async () => {
  const stem = 'sub-01/ses-2/eeg/sub-01_ses-2_task-rest_run-1';
  const root = folderWith('bids', {
    'dataset_description.json': '\ufeff{"Name": "Sleep study"}',
    'participants.tsv':
      'participant_id\tage\tgroup\tdob\nsub-01\t14\tcase\t1999-02-03\n02\tn/a\tn/a\tn/a\n',
    'participants.json': '{"age": {"Units": "months"}}',
    'sub-01/ses-2/sub-01_ses-2_scans.tsv':
      'filename\tacq_time\tstate\neeg/sub-01_ses-2_task-rest_run-1_eeg.edf\t2020-01-02T03:04:05\tasleep\n',
    'sub-01/ses-2/eeg/sub-01_task-rest_channels.tsv': 'name\tstatus\nF7\tgood\nT3\tbad\n',
    'sub-01/ses-2/eeg/sub-01_task-other_channels.tsv': 'name\tstatus\nF7\tbad\n',
    [`${stem}_eeg.edf`]: edf(),
    [`${stem}_events.tsv`]: 'onset\tduration\ttrial_type\n5\t0\teyes\n',
    'sub-02/eeg/sub-02_task-rest_eeg.edf': edf(),
    'derivatives/clean/sub-01_eeg.edf': edf(),
    'sourcedata/raw.edf': edf(),
  });
  const { status, stdout } = run(root);
  assert.equal(status, 0, stdout);
  assert.match(stdout, /participants.tsv.*'dob' is left out/);
  const listed = await recordingsOf('Sleep study');
  assert.deepEqual(
    listed.map(({ patient, age_months, state, labels }) => [patient, age_months, state, labels]),
    [
      ['Sleep study/sub-01', 14, 'asleep', { group: 'case', run: '1', session: '2', task: 'rest' }],
      ['Sleep study/sub-02', null, null, { task: 'rest' }],
    ],
  );
  assert.deepEqual(await eventsOf(listed[0]), ['5 eyes']);
  const path = `/recordings/${listed[0].id}`;
  const bad = async () => (await server.admin.get(path)).channels.map((channel) => channel.bad);
  assert.deepEqual(await bad(), [false, true]);

  await server.admin.ok('PATCH', `${path}/channels`, { channels: [{ index: 1, bad: false }] });
  await server.admin.ok('PATCH', path, { state: 'awake' });
  const before = counts();
  assert.equal(run(join(root, 'sub-01')).status, 0);
  assert.deepEqual([counts(), await bad()], [before, [false, false]]);
  assert.equal((await server.admin.get(path)).state, 'awake');

  const other = { 'dataset_description.json': '{}', 'sub-01/eeg/sub-01_task-a_eeg.edf': edf() };
  assert.match(run(folderWith('other', other)).stdout, /patient other\/sub-01\n/);
  const patientIn = (part) => {
    other['dataset_description.json'] = JSON.stringify({ Name: `${'é'.repeat(60)}, part ${part}` });
    return /patient (é+~\w+)\/sub-01/.exec(run(folderWith('b', other), '--dry-run').stdout)[1];
  };
  assert.notEqual(patientIn(1), patientIn(2));
  assert.match(run(root, '--dry-run', '--patient-prefix', 'B-').stdout, /patient B-sub-02\n/);
});

test('a terminal gets a progress bar, and a new data folder is made', () => {
  const root = folderWith('seen', { 'a.edf': edf() });
  const terminal = 'import pty, sys; pty.spawn(sys.argv[1:])';
  const args = ['-c', terminal, program, 'import', root, '--data', join(root, 'data')];
  const { stdout } = spawnSync('python3', args, { encoding: 'utf8', input: '' });
  assert.match(stdout, /\[-+\] +0% +0\.0 of 0\.0 MB.*new +a\.edf.*1 new/s);
});

test('a starting server leaves an import alone, and Ctrl+C leaves nothing half there', async () => {
  const root = folderWith('long', { 'a.edf': edf({ format: 'EDF', header: { records: -1 } }) });
  fs.truncateSync(join(root, 'a.edf'), 8 * 2 ** 30); // Takes no room, and is never read far.
  const incoming = join(server.data, 'incoming');
  const sizes = () =>
    fs.readdirSync(incoming).map((name) => fs.statSync(join(incoming, name)).size);
  fs.mkdirSync(incoming, { recursive: true });
  const before = counts();
  const child = spawn(program, ['import', root, '--data', server.data]);
  const closed = once(child, 'close');
  try {
    while (child.exitCode === null && !(sizes()[0] > 0)) await pause(1);
    child.kill('SIGSTOP');
    await server.stop();
    await server.start();
    assert.equal(sizes().length, 1);
  } finally {
    child.kill('SIGINT');
    child.kill('SIGCONT');
  }
  assert.equal((await closed)[0], 130);
  assert.deepEqual([sizes(), counts()], [[], before]);
});
