// What goes out comes back: marks through every format, and a whole study through BIDS.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { buildEdf, sine } from '../support/edf.js';
import { addCrowd, download, pick } from '../support/exports.js';
import { eegnet } from '../support/program.js';
import { startServer } from '../support/server.js';
import { addDataset, clip, finish, mark, openTrial, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const reader = await server.addUser('reader1');

const twice = ['T8-P8', 'T8-P8'].map((label, i) => ({ label, sample: sine(i + 3, 40) }));
const files = [clip({ seconds: 30 }), buildEdf({ format: 'BDF', signals: twice, seconds: 3 })];
const dataset = await addDataset(admin, files);
const [crowded] = dataset.recordings;
await admin.ok('PATCH', `/recordings/${crowded}/channels`, {
  channels: [
    { index: 2, inverted: true },
    { index: 3, bad: true },
  ],
});
const details = { age_months: 7, state: 'asleep', labels: { site: 'Zürich, "B"' } };
await admin.ok('PATCH', `/recordings/${crowded}`, { ...details, patient: 'A' });
const classes = ['spike', 'seizure', 'Größe, (x)', '=1+1'];
const trial = await openTrial(admin, [reader], { dataset, classes, mode: 'annotate_classify' });
const crowd = await addCrowd(reader, trial, classes);
await finish(reader, trial);

const COMPARED = ['start', 'duration', 'channel', 'class', 'note'];

/** Imports the export's files that match, and holds the new scorer to the marks that went out. */
async function assertComesBack(into, { names, bytes }, pattern, scorer, read) {
  const chosen = names.filter((name) => pattern.test(name));
  const { id, scorers } = await admin.post(`${into.path}/imports`, {
    scorer,
    files: chosen.map((name) => ({ name, base64: bytes(name).toString('base64') })),
  });
  const marks = (await admin.list(`${into.path}/annotations`)).filter((m) => m.scorer_id === id);
  marks.sort((x, y) => x.start - y.start);
  assert.deepEqual(pick(marks, ...COMPARED), pick(crowd, ...COMPARED));
  assert.deepEqual([...new Set(marks.map((each) => each.recording_id))], [into.recordings[0]]);
  assert.equal(scorers[0].recordings, read);
}

const exported = (rest) =>
  download(admin, `${trial.path}/export?scorer_id=${reader.id}&format=${rest}`);

for (const format of [
  'events',
  'mne',
  'edf',
  'edf&signals=true',
  'temple',
  'temple_bi',
  'szcore',
]) {
  test(`350 marks and a long note come back from ${format}, as does an empty reading`, async () => {
    const name = format.replace(/\W/g, '-');
    await assertComesBack(trial, await exported(format), /^marks\/scorer/, name, 2);
  });
}

test('and from the tidy table', async () => {
  await assertComesBack(trial, await exported('csv'), /^annotations/, 'tidy', 1);
});

test('a BIDS export imports as the same samples and details, which take the marks again', async () => {
  const bids = await exported('bids');
  const args = ['import', bids.folder, '--data', server.data, '--dataset', 'Again'];
  const { status, stdout, stderr } = eegnet(args);
  assert.equal(status, 0, stdout + stderr);
  const again = (await admin.list('/datasets')).find(({ name }) => name === 'Again');
  const copies = await admin.list(`/datasets/${again.id}/recordings`);
  again.recordings = dataset.recordings.map(
    (id) => copies.find(({ name }) => name.includes(`rec${id}x`)).id,
  );
  for (const [i, id] of dataset.recordings.entries()) {
    const { channels } = await admin.get(`/recordings/${id}`);
    const all = channels.map((_, index) => `index=${index}`).join('&');
    const samples = async (of) =>
      pick(
        (await admin.get(`/recordings/${of}/signal?start=0&duration=30&${all}`)).channels,
        'rate',
        'samples',
      );
    assert.deepEqual(await samples(again.recordings[i]), await samples(id));
    const copy = await admin.get(`/recordings/${again.recordings[i]}`);
    const meaning = ['electrode', 'reference', 'unit', 'bad'];
    assert.deepEqual(pick(copy.channels, ...meaning), pick(channels, ...meaning));
  }
  const { age_months, state, labels } = await admin.get(`/recordings/${again.recordings[0]}`);
  assert.deepEqual({ age_months, state, labels: { site: labels.site } }, details);

  const anew = await openTrial(admin, [reader], {
    dataset: again,
    classes,
    mode: 'annotate_classify',
  });
  await assertComesBack(anew, bids, /_events\.tsv$/, 'from-bids', 2);
  await assertComesBack(anew, bids, /annotations\.csv$/, 'from-table', 1);
});

test('the runs of a recording with gaps are refused with the way to bring their marks back', async () => {
  const gapped = await openTrial(admin, [reader], {
    files: [buildEdf({ format: 'EDF+D', starts: [0, 1, 10, 11] })],
  });
  await mark(reader, gapped, { start: 10.5 });
  await finish(reader, gapped);
  for (const format of ['bids', 'events&signals=true']) {
    const { names, bytes } = await download(
      admin,
      `${gapped.path}/export?scorer_id=${reader.id}&zip=true&format=${format}`,
    );
    const send = (ending) => {
      const name = names.find((each) => each.endsWith(ending));
      const files = [{ name, base64: bytes(name).toString('base64') }];
      return admin.send('POST', `${gapped.path}/imports`, { scorer: format.slice(0, 4), files });
    };
    await refused(send('run-2_events.tsv'), 400, 'bad_marks', /with gaps.*annotations\.csv/);
    const answer = await send('annotations.csv');
    assert.equal(answer.status, 201, JSON.stringify(answer.body));
    const { id } = answer.body;
    const marks = await admin.list(`${gapped.path}/annotations`);
    assert.equal(marks.find((each) => each.scorer_id === id).start, 10.5);
  }
});
