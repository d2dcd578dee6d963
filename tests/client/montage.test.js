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
    for (const name of montage.chains?.join(' ').split(' ') ?? [])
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
  assert.equal(buildMontage(channels, 'average', 'Fp1-O2').rows[0].name, 'Fp1-O2');
  await assertSameAsServer(recording);
});

test('a missing electrode is named, and a gap stays a gap', async () => {
  const signals = scalpSignals().filter(({ label }) => !label.includes('T3'));
  const starts = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10.25, 11.25];
  const recording = await uploadSignals(signals, { format: 'EDF+D', starts });
  assert.deepEqual(buildMontage(recording.channels, 'double_banana').notes, [
    'This recording cannot give F7-T3, T3-T5.',
  ]);
  assert.match(buildMontage(recording.channels, 'average').notes[1], /of 18 electrodes/);
  await assertSameAsServer(recording);
});

test('a bipolar file has no average, and its second copy of a label has no name', async () => {
  const recording = await uploadSignals(labelled('FP1-F7', 'F7-T7', 'P7-T7', 'T8-P8', 'T8-P8'));
  const { id, notes, rows } = buildMontage(recording.channels, 'average');
  assert.equal(id, 'double_banana');
  assert.match(notes[0], /no average montage: it holds bipolar channels only/);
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
