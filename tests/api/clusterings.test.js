// Choosing what to cluster, the summary and its checks, hand corrections, and comparing marks.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { buildEdf, scalpSignals, sine, TEN_TWENTY } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { importMarks } from '../support/simulated-study.js';
import { addDataset, addTrial, assertNear, clip, openTrial, refused } from '../support/study.js';

let server, admin, reader, trial, datasets, saved;

/** Scorer, channel, start and duration. All are on one 10 Hz rhythm, at T3 and T4. */
const MARKS = {
  left: ['a', 'F7-T3', 1, 0.4],
  right: ['b', 'F8-T4', 1, 0.4],
  upA: ['a', 'F7-T3', 3, 0.4],
  upB: ['b', 'F7-T3', 3.1, 0.4],
  downC: ['c', 'T3-T5', 3, 0.4],
  downD: ['d', 'T3-T5', 3.1, 0.4],
  link1: ['a', 'F7-T3', 5, 0.5],
  link2: ['b', 'F7-T3', 5.2, 0.5],
  link3: ['c', 'F7-T3', 5.4, 0.5],
  link4: ['d', 'F7-T3', 5.6, 0.5],
  spike: ['a', 'F7-T3', 8, 0.1],
  wave: ['b', 'F7-T3', 8.3, 0.1],
  longC: ['c', 'F7-T3', 7.9, 0.6],
  longD: ['d', 'F7-T3', 7.9, 0.6],
  alone: ['d', 'F7-T3', 11, 0.4],
};
const id = {};
const named = (uuids) => uuids.map((uuid) => Object.keys(id).find((name) => id[name] === uuid));
const edit = (action, names, reason) => ({ action, marks: names.map((name) => id[name]), reason });
const holder = ({ clusters }, name) => clusters.find(({ members }) => members.includes(id[name]));
const preview = (body) => admin.post(`${trial.path}/clusterings`, { save: false, ...body });

before(async () => {
  server = await startServer();
  admin = server.admin;
  reader = await server.addUser('reader1');
  const signals = scalpSignals({ sample: () => 0 });
  for (const name of ['T3', 'T4']) signals[TEN_TWENTY.indexOf(name)].sample = sine(10, 50);
  datasets = [
    await addDataset(admin, [buildEdf({ signals, seconds: 20 })]),
    await addDataset(admin, [clip()]),
  ];
  trial = await addTrial(admin, [], {
    dataset: datasets[0],
    dataset_ids: datasets.map((each) => each.id),
  });
  const on =
    (dataset) =>
    ([scorer, channel, start, duration]) => ({
      scorer,
      recording_id: dataset.recordings[0],
      channel,
      start,
      duration,
    });
  const elsewhere = on(datasets[1])(['a', 'F7-T3', 15, 0.4]);
  await importMarks(admin, trial, [...Object.values(MARKS).map(on(datasets[0])), elsewhere]);
  await admin.post(`${trial.path}/open`);
  saved = await admin.post(`${trial.path}/clusterings`);
  for (const [name, [scorer, , start]] of Object.entries(MARKS))
    id[name] = saved.marks.find((mark) => mark.scorer === scorer && mark.start === start).id;
  id.elsewhere = saved.marks.find((mark) => mark.start === 15).id;
});
after(() => server.stop());

test('each check finds the case that was planted for it, and no other', () => {
  const { overlapping_centres, mostly_shared, chained, distant, dropped } = saved.overview.checks;
  const centres = (cases) => cases.map((found) => named(found.centres).sort());
  assert.deepEqual(centres(overlapping_centres), [['downC', 'upA']]);
  assert.deepEqual(centres(mostly_shared), [['spike', 'wave']]);
  assert.deepEqual(centres(dropped), [['alone'], ['elsewhere']]);
  const [link, ...more] = chained;
  assert.match(named(link.marks).join(), /^(link2,link4|link3,link1)$/);
  assert.deepEqual([link.seconds, more], [0.4, []]);
  assert.deepEqual(
    distant.map(({ marks }) => named(marks).sort()),
    [['left', 'right']],
  );
});

test('the summary counts clusters by size and by scorer, as JSON and CSV', async () => {
  const path = `/clusterings/${saved.id}/summary`;
  const { totals, sizes, scorers, f_score, provenance } = await admin.get(path);
  assert.deepEqual([totals.marks, totals.clusters, totals.kept, totals.dropped], [16, 8, 6, 2]);
  const counts = (histogram) => histogram.map(({ clusters }) => clusters);
  assert.deepEqual(counts(sizes), [2, 3, 2, 1]);
  const d = scorers.find(({ scorer }) => scorer === 'd');
  assert.deepEqual(
    [d.marks, d.clusters, d.mean_cluster_size, d.centres, d.dropped_marks, counts(d.sizes)],
    [4, 5, 13 / 5, 1, 1, [1, 1, 2, 1]],
  );
  const report = await admin.get(`${trial.path}/reports/f-score?match=edge`);
  assert.deepEqual(f_score, report.overall);
  assert.deepEqual((await preview({ f_score: true })).overview.f_score, f_score);
  assert.deepEqual([provenance.inputs.clustering.id, provenance.settings.delta], [saved.id, 0.35]);
  assert.match(String(await admin.get(`${path}?format=csv`)), /mean_cluster_size.*2\.6/);
  await refused(reader.send('GET', path), 403, 'forbidden');
});

test('chosen scorers and datasets are stored, and what they leave out is counted', async () => {
  const scorer_ids = saved.overview.scorers.slice(0, 2).map(({ scorer_id }) => scorer_id);
  const dataset_ids = [datasets[0].id];
  const made = await admin.post(`${trial.path}/clusterings`, {
    scorer_ids: [...scorer_ids, scorer_ids[0]],
    dataset_ids,
  });
  const chosen = await admin.get(`/clusterings/${made.id}`);
  assert.deepEqual([chosen.scorer_ids, chosen.dataset_ids], [scorer_ids, dataset_ids]);
  assert.deepEqual([chosen.summary.marks, chosen.summary.marks_left_out], [8, 8]);
  const { f_score, provenance } = await admin.get(`/clusterings/${made.id}/summary`);
  // Of the four marks of each, all but the spike and the wave have an edge.
  assertNear(f_score.f.value, 0.75);
  assert.deepEqual([provenance.inputs.scorers, provenance.inputs.recordings], [['a', 'b'], 1]);
  assert.equal((await preview({ recording_id: datasets[1].recordings[0] })).marks.length, 1);

  const refuses = (body, cause) =>
    refused(admin.send('POST', `${trial.path}/clusterings`, body), 400, 'bad_field', cause);
  await refuses({ scorer_ids: [] }, /empty/);
  await refuses({ scorer_ids: [reader.id] }, /not the id of a scorer/);
  await refuses({ dataset_ids: [999] }, /not the id of a dataset/);
  await refuses({ recording_id: datasets[1].recordings[0] }, /for previews/);
});

test('corrections make a new version with the whole history, and only it is changed', async () => {
  const classifying = await openTrial(admin, [reader], { clustering_id: saved.id });
  const edits = [
    edit('merge', ['upB', 'downD'], 'Phase reversal'),
    edit('merge', ['spike', 'wave']),
    edit('exclude', ['left'], '=Artifact'),
  ];
  const draft = await admin.post(`/clusterings/${saved.id}/edits`, { edits, save: false });
  assert.deepEqual(
    [draft.id, (await admin.get(`/clusterings/${saved.id}`)).newer_id],
    [null, null],
  );
  const second = await admin.post(`/clusterings/${saved.id}/edits`, { edits });
  assert.deepEqual(second.clusters, draft.clusters);
  assert.deepEqual(await admin.get(`/clusterings/${second.id}`), second);
  assert.deepEqual(
    [second.summary.kept, second.summary.excluded, second.summary.dropped],
    [3, 1, 2],
  );
  const { scorers, shared, members } = holder(second, 'spike');
  assert.deepEqual([scorers, shared, members.length], [4, [], 4]);
  const { overlapping_centres, mostly_shared, distant } = second.overview.checks;
  assert.deepEqual([overlapping_centres, mostly_shared, distant], [[], [], []]);
  assert.deepEqual(
    second.classified_by.map((each) => [each.id, each.clustering_id]),
    [[classifying.id, saved.id]],
  );

  const more = [edit('split', ['link3', 'link4']), edit('recentre', ['link4'])];
  const third = await admin.post(`/clusterings/${second.id}/edits`, { edits: more });
  assert.deepEqual(
    third.history.map(({ version, action, user, reason }) => [version, action, user, reason]),
    [
      [second.id, 'merge', admin.username, 'Phase reversal'],
      [second.id, 'merge', admin.username, null],
      [second.id, 'exclude', admin.username, '=Artifact'],
      [third.id, 'split', admin.username, null],
      [third.id, 'recentre', admin.username, null],
    ],
  );
  const first = await admin.get(`/clusterings/${saved.id}`);
  assert.deepEqual(
    [first.clusters, first.marks, first.newer_id],
    [saved.clusters, saved.marks, third.id],
  );
  assert.equal((await reader.list(`${classifying.path}/items`)).length, 6);
  const next = await openTrial(admin, [reader], { clustering_id: third.id });
  const starts = (await reader.list(`${next.path}/items`)).map(({ start }) => start).sort();
  assert.deepEqual(starts.slice(1), [5, 5.6, 7.9]);
  assert.equal(starts.length, 4);
});

test('one bad edit is named, and saves nothing', async () => {
  const path = `/clusterings/${saved.id}/edits`;
  const before = await admin.list(`${trial.path}/clusterings`);
  const refuses = (bad, code, cause) =>
    refused(
      admin.send('POST', path, { edits: [edit('exclude', ['left']), bad] }),
      400,
      code,
      cause,
    );
  await refuses(
    edit('merge', ['alone', 'elsewhere']),
    'bad_edit',
    /^Edit 2 \(merge\): .*different recordings/,
  );
  await refuses(edit('merge', ['upA', 'upB']), 'bad_edit', /two clusters/);
  await refuses(edit('recentre', ['longC']), 'bad_edit', /shared/);
  await refuses(edit('split', ['left']), 'bad_edit', /excluded/);
  await refuses({ action: 'split', marks: [randomUUID()] }, 'unknown_mark');
  await refuses(edit('exclude', []), 'bad_field', /marks/);
  await refuses('merge', 'bad_field', /object/);
  await refused(admin.send('POST', path, { edits: [] }), 400, 'bad_field');
  await refused(
    reader.send('POST', path, { edits: [edit('exclude', ['left'])] }),
    403,
    'forbidden',
  );
  assert.deepEqual(await admin.list(`${trial.path}/clusterings`), before);
});

test('marks are compared with the first, and two can come with their waveforms', async () => {
  const path = `${trial.path}/comparisons`;
  const body = (names, rest) => ({
    recording_id: trial.recordings[0],
    marks: names.map((name) => id[name]),
    ...rest,
  });
  const [, up, down, far] = (await admin.post(path, body(['upA', 'upB', 'downC', 'alone']))).marks;
  assertNear(up.correlation, 1, 1e-4);
  assertNear(up.padded_correlation, 0.75, 0.02);
  assertNear(down.correlation, -1, 1e-4);
  assert.deepEqual([up.overlap, up.edge, down.edge, far.correlation], [0.75, true, false, null]);

  const options = { clustering_id: saved.id, waveforms: true, polarity: 'absolute' };
  const [, { edge, waveform }] = (await admin.post(path, body(['upA', 'downC'], options))).marks;
  assert.ok(edge);
  assert.ok(waveform.samples.length > 50);
  waveform.samples.forEach((value, i) =>
    assertNear(value, 50 * Math.sin(20 * Math.PI * (waveform.start + i / waveform.rate)), 1.5),
  );
  await refused(admin.send('POST', path, body(['upA', 'elsewhere'])), 400, 'unknown_mark');
  await refused(reader.send('POST', path, body(['upA'])), 403, 'forbidden');
});

test('a mark on several channels stays timed in a correction, and versions go with their trial', async () => {
  const other = await addTrial(admin, [], { dataset: datasets[0] });
  const place = { recording_id: other.recordings[0], start: 1, duration: 0.4 };
  await importMarks(admin, other, [
    { scorer: 'e', ...place, channel: 'F7-T3' },
    { scorer: 'f', ...place, channel: '"F7-T3,F8-T4"' },
  ]);
  await admin.post(`${other.path}/open`);
  const first = await admin.post(`${other.path}/clusterings`, { dataset_ids: [datasets[0].id] });
  const marks = first.marks.map((mark) => mark.id);
  const edits = [
    { action: 'split', marks: [marks[0]] },
    { action: 'merge', marks },
  ];
  const second = await admin.post(`/clusterings/${first.id}/edits`, { edits });
  assert.deepEqual([second.marks, second.clusters], [first.marks, first.clusters]);
  assert.deepEqual(
    second.marks.map(({ centrality }) => centrality),
    [1, 1],
  );
  await admin.post(`${other.path}/close`);
  await admin.delete(`${other.path}?confirm=true`);
  await refused(admin.send('GET', `/clusterings/${second.id}`), 404, 'not_found');
});
