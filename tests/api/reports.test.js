// Expected figures are worked out in the comments, from the planted marks and answers.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { eegnetJson, needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import { assertNear, clip, finish, mark, openTrial, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
// Made in an order that is not that of their names.
const [c, a, b] = [await server.addUser('c'), await server.addUser('a'), await server.addUser('b')];

const membersOf = ({ clusters }) => clusters.map((cluster) => [...cluster.members].sort());
const groups = (...lists) => lists.map((ids) => [...ids].sort());

async function answer(scorer, trial, classOf) {
  const seen = new Set();
  for (const item of await scorer.list(`${trial.path}/items`)) {
    const key = `${item.recording_id}:${item.start}`;
    const name = classOf(item, seen.has(key));
    seen.add(key);
    if (name) await scorer.put(`${trial.path}/items/${item.id}/classification`, { class: name });
  }
}

test('clustering follows the waveforms, the method and the polarity', async () => {
  const trial = await openTrial(admin, [a, b, c]);
  // Two cycles of the 5 Hz wave each. b's is one cycle late: C' = 1 and overlap = C = 0.5.
  const first = await mark(a, trial, { start: 5 });
  const shifted = await mark(b, trial, { start: 5.2, channel: 'F7-T5' });
  const inverted = await mark(c, trial, { start: 5, channel: 'Fp1-F7' });
  const cluster = (settings) =>
    admin.post(`${trial.path}/clusterings`, { ...settings, save: false });
  const usual = await cluster();
  const sizes = ({ clusters }) => clusters.map((each) => each.members.length).sort();
  assert.deepEqual(membersOf(usual).sort(), groups([first, shifted], [inverted]).sort());
  assert.deepEqual(usual.summary, {
    marks: 3,
    marks_left_out: 0,
    clusters: 2,
    kept: 1,
    dropped: 1,
    excluded: 0,
    separated_by_sign: 2,
  });
  assert.deepEqual(
    usual.clusters.filter((each) => each.kept).map((each) => each.centre),
    [first],
  );
  assertNear(usual.marks.find(({ id }) => id === first).centrality, 1.5, 0.01);
  assert.deepEqual(sizes(await cluster({ polarity: 'absolute' })), [3]);
  assert.deepEqual(sizes(await cluster({ omega: 0.6 })), [1, 1, 1]);
  assert.deepEqual(sizes(await cluster({ method: 'padded' })), [1, 1, 1]);
  assert.deepEqual(sizes(await cluster({ method: 'padded', delta: 0.45 })), [1, 2]);
  assert.equal((await cluster({ min_scorers: 1 })).summary.kept, 2);
  await refused(
    admin.send('POST', `${trial.path}/clusterings`, { delta: 2 }),
    400,
    'bad_threshold',
    /delta/,
  );
  assert.deepEqual(await admin.list(`${trial.path}/clusterings`), []);
});

test('a slow drift that two channels share does not make their marks alike', async () => {
  const signals = scalpSignals({ sample: () => 0 });
  signals[2].sample = (t) => 900 + sine(0.05, 2000)(t) + sine(10, 20)(t);
  signals[6].sample = (t) => 900 + sine(0.05, 2000)(t) + sine(20, 20)(t);
  const trial = await openTrial(admin, [a, b], { files: [buildEdf({ signals, seconds: 20 })] });
  await mark(a, trial, { start: 9.8, channel: 'F7-T3' });
  await mark(b, trial, { start: 9.8, channel: 'F8-T4' });
  assert.equal((await admin.post(`${trial.path}/clusterings`)).clusters.length, 2);
});

test('a saved clustering, shared marks and all, stays as it was when marks change', async () => {
  const trial = await openTrial(admin, [a, b, c], { files: [clip(), clip()] });
  await mark(c, trial);
  const recording_id = trial.recordings[1];
  const short = [
    await mark(a, trial, { recording_id, start: 3 }),
    await mark(a, trial, { recording_id, start: 4 }),
  ];
  const long = await mark(b, trial, { recording_id, start: 2.8, duration: 2 });
  const saved = await admin.post(`${trial.path}/clusterings`);
  assert.deepEqual(
    saved.clusters.slice(1),
    short.map((id) => ({
      recording_id,
      centre: id,
      members: [id],
      shared: [long],
      scorers: 2,
      kept: true,
      excluded: false,
    })),
  );
  await a.delete(`${trial.path}/annotations/${short[0]}`);
  assert.deepEqual(await admin.get(`/clusterings/${saved.id}`), saved);
  const classifying = await openTrial(admin, [c], { clustering_id: saved.id });
  assert.deepEqual(
    (await c.list(`${classifying.path}/items`)).map((item) => item.start).sort(),
    [3, 4],
  );
});

test('F compares a pair on the recordings that both have done', async () => {
  const trial = await openTrial(admin, [a, b, c], { files: [clip(), clip()] });
  const [read, unread] = trial.recordings;
  for (const start of [1, 3, 5, 7]) await mark(a, trial, { start });
  for (const start of [1, 3]) await mark(b, trial, { start });
  await mark(b, trial, { start: 5, channel: 'Fp1-F7' });
  await mark(a, trial, { recording_id: unread });
  await mark(c, trial, { start: 1 });
  await finish(a, trial);
  await finish(b, trial, [read]);

  // By edge, 2 of a's 4 marks and 2 of b's 3 match: F = 2 (1/2)(2/3) / (1/2 + 2/3) = 4/7.
  const edge = await admin.get(`${trial.path}/reports/f-score`);
  assert.deepEqual(
    edge.pairs.map((pair) => pair.a + pair.b + pair.recordings),
    ['ab1', 'ac0', 'bc0'],
  );
  assert.deepEqual(
    edge.scorers.map((each) => [each.recordings, each.marks]),
    [
      [2, 5],
      [1, 3],
      [0, 0],
    ],
  );
  assertNear(edge.pairs[0].precision.value, 1 / 2);
  assertNear(edge.pairs[0].recall.value, 2 / 3);
  assertNear(edge.pairs[0].f.value, 4 / 7);
  assert.equal(edge.pairs[1].f.value, null);
  assert.match(edge.pairs[1].f.reason, /recording/);
  // By time, the inverted mark matches too: P = 3/4, R = 1, F = 6/7.
  assertNear((await admin.get(`${trial.path}/reports/f-score?match=time`)).pairs[0].f.value, 6 / 7);
  await refused(
    admin.send('GET', `${trial.path}/reports/f-score?match=near`),
    400,
    'bad_field',
    /edge, time/,
  );
});

test('kappa counts first showings only, and repeats give each reader their own', async () => {
  const marking = await openTrial(admin, [a, b]);
  for (let start = 0; start < 10; start++)
    for (const scorer of [a, b]) await mark(scorer, marking, { start });
  const clustering_id = (await admin.post(`${marking.path}/clusterings`)).id;
  const trial = await openTrial(admin, [a, b, c], { clustering_id, repeat_fraction: 1 });
  const report = () => admin.get(`${trial.path}/reports/kappa`);
  const empty = await report();
  assert.deepEqual(
    [empty.items, empty.fleiss.value, typeof empty.fleiss.reason],
    [0, null, 'string'],
  );

  const spikesBelow = (limit, item) => (item.start < limit ? 'epileptiform' : 'normal');
  await answer(a, trial, (item) => spikesBelow(5, item));
  await answer(b, trial, (item, isRepeat) => (isRepeat ? 'artifact' : spikesBelow(3, item)));
  const { items, pairs, fleiss, by_class, repeats } = await report();
  // po = 0.8. Cohen: pe = 0.5 * 0.3 + 0.5 * 0.7 = 0.5. Fleiss: pe = 0.4^2 + 0.6^2 = 0.52.
  assert.equal(items, 10);
  assertNear(pairs[0].cohen.value, 0.3 / 0.5);
  assertNear(fleiss.value, 0.28 / 0.48);
  assertNear(by_class.epileptiform.pairs[0].cohen.value, 0.6);
  assert.deepEqual(
    [pairs[1].b, pairs[1].cohen.value, by_class.artifact.fleiss.value],
    ['c', null, null],
  );
  assert.deepEqual(
    repeats.map((self) => [self.scorer, self.items, self.cohen.value]),
    [
      ['a', 10, 1],
      ['b', 10, 0],
      ['c', 0, null],
    ],
  );
});

test('annotate_classify takes one vote a reader a cluster, and again with "not marked"', async () => {
  const trial = await openTrial(admin, [a, b, c], { mode: 'annotate_classify' });
  const votes = [
    [1, 'normal', 'normal'],
    [3, 'artifact', 'artifact'],
    [5, 'normal', 'artifact'],
    [7, 'normal', null],
  ];
  for (const [start, ofA, ofB] of votes) {
    await mark(a, trial, { start, class: ofA });
    if (ofB) await mark(b, trial, { start, class: ofB });
  }
  await mark(a, trial, { start: 0.9, class: 'epileptiform' }); // Less central than a's other mark there.
  await finish(a, trial);
  const beforeDone = await admin.post(`${trial.path}/clusterings`);
  await finish(b, trial);
  const report = await admin.get(`${trial.path}/reports/kappa`);
  // Kept clusters: po = 2/3, pe = (2/3)(1/3) + (1/3)(2/3) = 4/9.
  assert.equal(report.items, 3);
  assertNear(report.pairs[0].cohen.value, 2 / 5);
  // All four: po = 1/2, pe = (3/4)(1/4) + (1/4)(2/4) = 5/16. c has not read it, so has no votes.
  assertNear(report.with_not_marked.pairs[0].cohen.value, 3 / 11);
  const notMarked = (each) =>
    each.with_not_marked.scorers.map((scorer) => scorer.class_counts['not marked']);
  assert.deepEqual(notMarked(report), [0, 1, 0]);
  assert.deepEqual(
    notMarked(await admin.get(`${trial.path}/reports/kappa?clustering_id=${beforeDone.id}`)),
    [0, 0, 0],
  );
});

test(
  "the first eegNet trial's table, answered over the API, gives its kappas",
  needsSharedData,
  async () => {
    const path = sharedData('agreement', 'pressly-2010-trial1.csv');
    const [header, ...rows] = readFileSync(path, 'utf8')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(',').slice(1));
    const panel = await Promise.all(header.map((name) => server.addUser(name)));
    const file = buildEdf({ signals: [{ label: 'Cz', rate: 4 }], seconds: rows.length });
    const marking = await openTrial(admin, [a], { files: [file] });
    for (let start = 0; start < rows.length; start++)
      await mark(a, marking, { start, channel: 'Cz' });
    const clustering_id = (await admin.post(`${marking.path}/clusterings`, { min_scorers: 1 })).id;
    const trial = await openTrial(admin, panel, {
      clustering_id,
      classes: [...new Set(rows.flat())],
    });
    await Promise.all(
      panel.map((scorer, s) => answer(scorer, trial, (item) => rows[item.start][s])),
    );

    const report = await admin.get(`${trial.path}/reports/kappa`);
    assertNear(report.fleiss.value, 0.67597, 5e-6);
    assertNear(report.by_class.epileptiform.fleiss.value, 0.43439, 5e-6);
    // The command's test holds these to the published table.
    const { pairs, by_class } = eegnetJson(['kappa', path]);
    assert.equal(pairs.length, 21);
    pairs.forEach((pair, i) => {
      assertNear(report.pairs[i].cohen.value, pair.cohen.value);
      assertNear(
        report.by_class.epileptiform.pairs[i].cohen.value,
        by_class.epileptiform.pairs[i].cohen.value,
      );
    });
  },
);
