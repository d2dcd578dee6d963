// The browser's montages, on recordings as the server describes them, against the server's samples.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, before, test } from 'node:test';
import { resolveChannel } from '../../static/viewer/channels.js';
import { MONTAGES } from '../../static/viewer/montage-data.js';
import { buildMontage, montageShowing, rowOf } from '../../static/viewer/montage.js';
import { SampleCache } from '../../static/viewer/samples.js';
import { deriveTrace } from '../../static/viewer/traces.js';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';

let server, dataset;
before(async () => {
  server = await startServer();
  dataset = await server.admin.post('/datasets', { name: 'montages' });
});
after(() => server.stop());

const upload = (bytes) => server.admin.post(`/datasets/${dataset.id}/recordings?name=a.edf`, bytes);
const labelled = (...labels) => labels.map((label, i) => ({ label, sample: sine(i + 1, 30) }));
const uploadSignals = (signals, options) => upload(buildEdf({ signals, seconds: 12, ...options }));
const labelsOf = ({ rows }) => rows.map(({ label }) => label);

async function fetchBytes(path) {
  const { body } = await server.admin.send('GET', path, undefined, {
    Accept: 'application/octet-stream',
  });
  return new Uint8Array(body).buffer;
}

const ODD_NAMES =
  'f7-t3,T7-F7, F7 - T3 ,T3,t7,F7-F7,F7-,-F7,F7-ref,REF-F7,Cz-avg,AVG-Cz,C4-M1,O1-P7,Fp1-Cz,F7-T3-T5,A1-A2,EKG,nothing'.split(
    ',',
  );

/** Every row of every montage, and other spellings, must mean the same here as on the server. */
async function assertSameAsServer(recording) {
  const { id, channels } = recording;
  const from = Math.max(0, Math.min(recording.duration, 10.5) - 1);
  const chunks = await new SampleCache(fetchBytes).get(recording, from, from + 1);
  const traces = new Map(ODD_NAMES.map((name) => [name, resolveChannel(channels, name)]));
  for (const montage of MONTAGES) {
    for (const name of montage.chains?.flat() ?? [])
      traces.set(name, resolveChannel(channels, name));
    for (const { name, terms } of buildMontage(channels, montage.id).rows)
      if (name) traces.set(name, terms);
  }
  for (const [channel, terms] of traces) {
    const query = new URLSearchParams({ channel, start: from, duration: 1 });
    const { status, body } = await server.admin.send('GET', `/recordings/${id}/signal?${query}`);
    assert.equal(status, terms ? 200 : 400, channel);
    if (!terms) continue;
    const [theirs] = body.channels;
    const ours = deriveTrace(chunks, terms, from, from + 1);
    const offset = Math.round((theirs.start - ours.start) * ours.rate);
    assert.ok(theirs.samples.length > 0, channel);
    theirs.samples.forEach((expected, i) => {
      const actual = ours.samples[offset + i];
      const isSame =
        expected === null
          ? Number.isNaN(actual)
          : Math.abs(actual - expected) < 1e-3 + 1e-6 * Math.abs(expected);
      assert.ok(isSame, `${channel}[${i}] is ${actual}, not ${expected}`);
    });
  }
}

test('a full 10-20 file gives each montage, spelt as the file does, with ECG last', async () => {
  const recording = await uploadSignals([
    { label: 'EKG', rate: 128, sample: sine(1, 900) },
    ...scalpSignals(),
  ]);
  const { channels } = recording;
  const banana = buildMontage(channels, 'double_banana');
  assert.deepEqual(labelsOf(banana).slice(0, 5), ['Fp1-F7', 'F7-T3', 'T3-T5', 'T5-O1', 'Fp2-F8']);
  assert.deepEqual(labelsOf(banana).slice(17), ['Cz-Pz', 'EKG']);
  assert.deepEqual(banana.notes, []);
  assert.equal(buildMontage(channels, 'average').rows.length, 20);
  assert.equal(rowOf(channels, banana.rows, 'f7-t7'), 1);
  assert.equal(rowOf(channels, banana.rows, 'T7-F7'), -1);
  assert.equal(montageShowing(channels, 'T7-avg', ['unknown', 'double_banana']), 'average');
  assert.equal(buildMontage(channels, 'average', { extra: 'Fp1-O2' }).rows[0].name, 'Fp1-O2');
  await assertSameAsServer(recording);
});

test('a missing electrode is named, and a gap stays a gap', async () => {
  const signals = scalpSignals().filter(({ label }) => !label.includes('T3'));
  const starts = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10.25, 11.25];
  const recording = await uploadSignals(signals, { format: 'EDF+D', starts });
  assert.deepEqual(buildMontage(recording.channels, 'double_banana').notes, [
    'This recording cannot give F7-T3, T3-T5: it has no T3.',
  ]);
  assert.match(buildMontage(recording.channels, 'average').notes[1], /of 18 electrodes/);
  await assertSameAsServer(recording);
});

test('a bipolar file has no average, and its second copy of a label has no name', async () => {
  const recording = await uploadSignals(labelled('FP1-F7', 'F7-T7', 'P7-T7', 'T8-P8', 'T8-P8'));
  const { id, notes, rows } = buildMontage(recording.channels, 'average');
  assert.equal(id, 'double_banana');
  assert.match(notes[0], /cannot give Average: it holds bipolar channels only/);
  assert.deepEqual(rows[2].terms, [{ index: 2, weight: -1 }]);
  const stored = buildMontage(recording.channels, 'as_recorded').rows.slice(3);
  assert.deepEqual(
    stored.map(({ label, name }) => [label, name]),
    [
      ['T8-P8', 'T8-P8'],
      ['T8-P8 #5', null],
    ],
  );
  await assertSameAsServer(recording);
});

test('each montage has the rows of the guideline, in its order', async () => {
  const recording = await uploadSignals([
    ...scalpSignals(),
    ...labelled('EEG A1-REF', 'EEG A2-REF'),
  ]);
  const rowsOf = (id) => {
    const { rows, notes } = buildMontage(recording.channels, id, { naming: 'new' });
    assert.deepEqual(notes, []);
    return rows
      .map(({ label, chain }, i) => (i && chain !== rows[i - 1].chain ? `| ${label}` : label))
      .join(' ');
  };
  assert.equal(
    rowsOf('transverse'),
    'F7-Fp1 Fp1-Fp2 Fp2-F8 | F7-F3 F3-Fz Fz-F4 F4-F8 | T7-C3 C3-Cz Cz-C4 C4-T8 | ' +
      'P7-P3 P3-Pz Pz-P4 P4-P8 | P7-O1 O1-O2 O2-P8',
  );
  assert.equal(
    rowsOf('ear'),
    'F7-A1 T7-A1 P7-A1 | Fp1-A1 F3-A1 C3-A1 P3-A1 O1-A1 | Fz-A1 Pz-A2 | ' +
      'Fp2-A2 F4-A2 C4-A2 P4-A2 O2-A2 | F8-A2 T8-A2 P8-A2',
  );
  assert.match(rowsOf('tcp'), /P8-O2 \| A1-T7 T7-C3 C3-Cz Cz-C4 C4-T8 T8-A2 \| Fp1-F3/);
  assert.equal(rowsOf('tcp').match(/-/g).length, 22);
  assert.equal(new Set(rowsOf('cz').match(/\w+-Cz/g)).size, 18);
  const sides = (id) =>
    buildMontage(recording.channels, id)
      .rows.map(({ side }) => side?.[0] ?? '.')
      .join('');
  assert.equal(sides('transverse'), 'l.rllrrllrrllrrl.r');
  assert.equal(sides('ear'), 'llllllll..rrrrrrrr');
  await assertSameAsServer(recording);
});

test('the choice of names changes labels, and never the name that a mark stores', async () => {
  const signals = labelled('F7-REF', 'T3-REF', 'F7-T7');
  const recording = await uploadSignals(signals);
  const [row] = buildMontage(recording.channels, 'double_banana', { naming: 'new' }).rows;
  assert.equal(row.label, 'F7-T7');
  assert.deepEqual(resolveChannel(recording.channels, row.name), row.terms);
  const { channels } = await uploadSignals(scalpSignals(), { seconds: 13 });
  const { label, name } = buildMontage(channels, 'double_banana', { naming: 'new' }).rows[2];
  assert.deepEqual([label, name], ['T7-P7', 'T3-T5']);
});

test('mastoids stand in for ears, and a note says so; without either, another montage shows', async () => {
  const recording = await uploadSignals([
    ...scalpSignals(),
    ...labelled('EEG M1-REF', 'EEG M2-REF'),
  ]);
  const ear = buildMontage(recording.channels, 'ear');
  assert.deepEqual([ear.rows.length, ear.rows[0].name, ear.rows[0].label], [18, 'F7-M1', 'F7-M1']);
  assert.match(ear.notes.join(), /mastoids \(M1, M2\) stand in/);
  await assertSameAsServer(recording);

  const { channels } = await uploadSignals(scalpSignals(), { seconds: 14 });
  assert.deepEqual(buildMontage(channels, 'ear').notes, [
    'Double banana is shown, as this recording cannot give Same-side ear: it has no A1, A2.',
  ]);
  assert.match(buildMontage(channels, 'tcp').notes[0], /give A1-T3, T4-A2: it has no A1, A2/);
});

test('a file with each side on its own ear gives nothing that crosses the head', async () => {
  const labels = ['F7-A1', 'Fp1-A1', 'F3-A1', 'Fp2-A2', 'F8-A2', 'F4-A2'];
  const recording = await uploadSignals(labelled(...labels));
  const offered = [{ id: 'own-1', title: 'Across', chains: [['F7-Fp1', 'Fp1-Fp2'], ['Fp2-F8']] }];
  const across = buildMontage(recording.channels, 'own-1', { offered });
  assert.deepEqual(labelsOf(across), ['F7-Fp1', 'Fp2-F8']);
  assert.match(
    across.notes[0],
    /give Fp1-Fp2: its electrodes were recorded against different ears/,
  );
  assert.equal(buildMontage(recording.channels, 'ear').rows.length, 6);
  await assertSameAsServer(recording);
});

test('a bipolar file does not pass off a few rows as a transverse montage', async () => {
  const { channels } = await uploadSignals(labelled(...MONTAGES[0].chains.flat()));
  for (const id of ['transverse', 'cz', 'ear']) {
    const montage = buildMontage(channels, id);
    assert.deepEqual([montage.id, montage.rows.length], ['double_banana', 18]);
    assert.match(montage.notes[0], /bipolar channels only/);
  }
  assert.equal(buildMontage(channels, 'tcp').rows.length, 16);
});

test('a file without known electrodes shows as recorded', async () => {
  const recording = await uploadSignals(labelled('left', 'right'));
  const montage = buildMontage(recording.channels, 'double_banana');
  assert.deepEqual([montage.id, ...labelsOf(montage)], ['as_recorded', 'left', 'right']);
  assert.match(montage.notes[0], /no electrode names/);
  await assertSameAsServer(recording);
});

test('mixed references and rates, and dummies, resolve as on the server', async () => {
  const mixed = labelled(
    'F7-LE',
    'F7-REF',
    'T3-REF',
    'C4-M1',
    'C3-M2',
    'F4-M1',
    'Fp1',
    'F3',
    'O1-REF',
  );
  mixed.at(-1).rate = 100;
  const dummy = { label: 'T5-REF', header: { digitalMin: 0, digitalMax: 0 } };
  await assertSameAsServer(await uploadSignals([...mixed, dummy]));
  await assertSameAsServer(
    await uploadSignals(labelled('Fp1-Cz', 'F7-Cz', 'T3-Cz', 'Fz-Cz', 'Pz-Cz')),
  );
});

test('real recordings resolve as on the server', needsSharedData, async () => {
  for (const file of [
    'recordings/iiic/Sample05.edf',
    'recordings/chbmit/chb01_03_Seizure.edf',
    'recordings/eegmmidb/S003R01.edf',
    'recordings/eegmat/Subject00_1.edf',
    'formats/epilepsy2bids_PN00-1.edf',
    'formats/mne_duplicate_channel_labels.edf',
    'formats/mne_test.bdf',
  ]) {
    await assertSameAsServer(await upload(readFileSync(sharedData(file))));
  }
});

test('a bad channel is named, flagged in its rows, and left out of the average', async () => {
  const { id } = await uploadSignals(scalpSignals({ rate: 200 }));
  await server.admin.ok('PATCH', `/recordings/${id}/channels`, {
    channels: [{ index: 7, bad: true }],
  });
  const recording = await server.admin.get(`/recordings/${id}`);
  const { rows, notes } = buildMontage(recording.channels, MONTAGES.find((m) => m.chains).id);
  assert.deepEqual(labelsOf({ rows: rows.filter((row) => row.bad) }), ['F7-T3', 'T3-T5']);
  assert.deepEqual(notes, ['Marked bad, and drawn faint: T3.']);
  assert.equal(resolveChannel(recording.channels, 'Cz-AVG').length, 1 + 18);
  await assertSameAsServer(recording);
});
