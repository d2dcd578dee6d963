import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { buildEdf, sine } from '../support/edf.js';
import { startServer } from '../support/server.js';
import { importMarks, seededRandom, simulatedStudy } from '../support/simulated-study.js';
import {
  addDataset,
  addTrial,
  assertNear,
  clip,
  finish,
  mark,
  openTrial,
  refused,
} from '../support/study.js';

let server, admin, reader, study;

before(async () => {
  server = await startServer();
  admin = server.admin;
  reader = await server.addUser('reader1');
  study = await simulatedStudy(admin, { clips: 6, patients: 5, readers: 6, seconds: 15 });
});
after(() => server.stop());

const report = (trial, options = '') => admin.get(`${trial.path}/reports/f-score?${options}`);
const ask = (trial, options) => admin.send('GET', `${trial.path}/reports/f-score?${options}`);

/** An open trial that holds these marks. By default they are on its first recording's F7-T3. */
async function trialWith(marks, fields) {
  const trial = await addTrial(admin, [], fields);
  const usual = { recording_id: trial.recordings[0], duration: 0.4, channel: 'F7-T3' };
  const filled = marks.map((each) => ({ ...usual, ...each }));
  await importMarks(admin, trial, filled);
  await admin.post(`${trial.path}/open`);
  return trial;
}

const marksAt = (scorer, starts, fields) => starts.map((start) => ({ scorer, start, ...fields }));

test('every F has its interval and chance level, and the report says how it was made', async () => {
  const { pairs, overall, consensus, provenance } = await report(study);
  assert.deepEqual([pairs.length, overall.pairs, consensus.length], [15, 15, 6]);
  for (const { f, chance } of [...pairs, overall, ...consensus]) {
    assert.ok(f.low < f.value && f.value < f.high, JSON.stringify(f));
    assert.ok(chance > 0 && chance < f.value / 2, `${chance} beside ${f.value}`);
  }
  const sum = (term) => pairs.reduce((total, pair) => total + term(pair), 0);
  const matched = sum((p) => p.precision.value * p.marks_a + p.recall.value * p.marks_b);
  assertNear(overall.f.value, matched / sum((p) => p.marks_a + p.marks_b));
  const { unit, units, seed } = provenance.resampling;
  assert.deepEqual([unit, units, seed, provenance.settings.shifts], ['patient', 5, 1, 10]);

  const reseeded = (await report(study, 'seed=2')).overall;
  assert.equal(reseeded.f.value, overall.f.value);
  assert.notEqual(reseeded.f.low, overall.f.low);
  assert.notEqual(reseeded.chance, overall.chance);
  const bare = await report(study, 'shifts=0&resamples=0&consensus=false');
  const { f, chance } = bare.overall;
  assert.deepEqual([f.value, f.low, chance, bare.consensus], [overall.f.value, null, null, []]);
  const csv = (await report(study, 'format=csv')).toString();
  assert.ok(csv.includes(overall.f.low.toString().slice(0, 10)), csv.slice(0, 500));

  const ids = (await admin.get(study.path)).scorers.slice(0, 2).map(({ id }) => id);
  assert.deepEqual((await report(study, `scorers=${ids}`)).pairs, [pairs[0]]);

  await refused(ask(study, 'scorers=999'), 400, 'unknown_scorer');
  for (const bad of ['shifts=51', 'resamples=5', 'split=age', `against=${study.id}`])
    await refused(ask(study, bad), 400, 'bad_field', new RegExp(bad.split('=')[0]));
  await refused(ask(study, 'omega=2'), 400, 'bad_threshold');
  assert.equal((await ask(study, 'against=999')).status, 404);
});

test('the chance level reads the waveforms where the marks land', async () => {
  // C3 is like F7 until 12 s, and its opposite from then on. A shifted mark of 4 s starts anywhere
  // in 20 s, and overlaps the other by half over 4 s of those; but only one of the two places joins.
  const wave = sine(5, 50);
  const signals = [
    { label: 'F7', sample: wave },
    { label: 'C3', sample: (t) => (t < 12 ? wave(t) : -wave(t)) },
  ];
  const marks = [
    { scorer: 'p', start: 4, duration: 4, channel: 'F7' },
    { scorer: 'q', start: 16, duration: 4, channel: 'C3' },
  ];
  const trial = await trialWith(marks, { files: [buildEdf({ signals, seconds: 24 })] });
  const chance = async (options) => (await report(trial, `shifts=50&${options}`)).pairs[0].chance;
  assertNear(await chance(''), 4 / 20 / 2, 0.0101);
  assertNear(await chance('polarity=absolute'), 4 / 20, 0.0201);
  assertNear(await chance('match=time&tolerance=0'), 8 / 20, 0.0201);
});

test('time spent in a gap does not dilute the chance level', async () => {
  const starts = [0, 1, 2, 3, 4, 1000, 1001, 1002, 1003, 1004];
  const files = [clip({ format: 'EDF+D', starts })];
  const marks = [...marksAt('p', [2]), ...marksAt('q', [1002])].map((m) => ({ ...m, duration: 1 }));
  // Each stretch has 4 s of starts, and one of them has 1 s that overlap by half.
  const { pairs } = await report(await trialWith(marks, { files }), 'shifts=50');
  assertNear(pairs[0].chance, 1 / 8, 0.025);
});

test('machines and marks without a channel match by time, unless told', async () => {
  const trial = await trialWith([
    ...marksAt('p', [1, 3]),
    ...marksAt('q', [1, 3], { channel: 'Fp1-F7' }),
    ...marksAt('r', [1, 5], { channel: '' }),
  ]);
  const found = { scorer: 'spotter', recording_id: trial.recordings[0], start: 1, duration: 0.4 };
  await importMarks(admin, trial, [{ ...found, channel: 'Fp1-F7' }], { kind: 'machine' });
  const kinds = ({ pairs }) => pairs.map((pair) => `${pair.a}${pair.b[0]} ${pair.match}`).join();
  const unasked = await report(trial);
  assert.equal(kinds(unasked), 'pq edge,pr time,ps time,qr time,qs time,rs time');
  assert.deepEqual([unasked.overall.match, unasked.overall.pairs], ['mixed', 3]);
  assertNear(unasked.pairs[2].f.value, 2 / 3);
  const byEdge = await report(trial, 'match=edge');
  assert.doesNotMatch(kinds(byEdge), /time/);
  assert.equal(byEdge.pairs[2].f.value, 0);
});

test('a member faces the consensus of the others, and a machine each of those', async () => {
  const trial = await trialWith([
    ...marksAt('p', [1, 3, 5, 9]),
    ...marksAt('q', [1, 3, 7]),
    ...marksAt('r', [1, 5, 7]),
  ]);
  const found = { scorer: 'spotter', recording_id: trial.recordings[0], duration: 0.4 };
  const marks = [1, 11].map((start) => ({ ...found, start }));
  await importMarks(admin, trial, marks, { kind: 'machine' });
  const [p, , , s] = (await report(trial)).consensus;
  // Without p, the events at 1 and 7 are agreed, and those at 3 and 5 tied.
  assert.deepEqual([p.marks, p.events, p.unresolved], [2, 2, 2]);
  assert.deepEqual([p.precision.value, p.recall.value], [1 / 2, 1 / 2]);
  assert.deepEqual([s.recordings, s.marks, s.events, s.match], [1, 6, 6, 'time']);
  assertNear(s.f.value, 1 / 2);
});

test('a split compares only the marks of each class, montage or channel', async () => {
  const made = (scorer, start, name, channel, montage) => ({
    ...{ scorer, start, channel, montage },
    class: name,
  });
  const marks = [
    made('p', 1, 'normal', 'F7-T3', 'double_banana'),
    made('q', 1, 'normal', 'f7-t7', 'double_banana'),
    made('p', 3, 'normal', 'F7-T3', 'double_banana'),
    made('q', 3, 'artifact', 'F7-T5', ''),
  ];
  const trial = await trialWith(marks, { mode: 'annotate_classify' });
  const expected = {
    class: ['artifact 1 0.00', 'normal 3 0.67'],
    montage: ['double_banana 3 0.67', 'null 1 0.00'],
    channel: ['F7-P7 1 0.00', 'F7-T7 3 0.67'],
    dataset: ['Clips 4 1.00'],
  };
  for (const [by, lines] of Object.entries(expected)) {
    const { split, overall } = await report(trial, `split=${by}`);
    const line = (each) => `${each.name} ${each.marks} ${each.pairs[0].f.value.toFixed(2)}`;
    assert.deepEqual([overall.f.value, split.strata.map(line)], [1, lines]);
  }
});

test('groups of readers are compared with the readers resampled too', async () => {
  for (const { id, name } of (await admin.get(study.path)).scorers) {
    const group = name < 'simulated4' ? 'senior' : 'junior';
    await admin.ok('PATCH', `/imported-readers/${id}`, { group });
  }
  const { split, pairs } = await report(study, 'split=group&match=time');
  const [junior, senior] = split.strata;
  assert.deepEqual([junior.name, junior.pairs.length], ['junior', 3]);
  const { difference, between } = split.comparisons[0];
  assertNear(difference.value, junior.overall.f.value - senior.overall.f.value);
  assert.ok(difference.low < difference.value && difference.value < difference.high);
  const across = pairs.filter(({ a, b }) => a < 'simulated4' && b >= 'simulated4');
  const sum = (term) => across.reduce((total, p) => total + term(p) * (p.marks_a + p.marks_b), 0);
  assertNear(between.value, sum((p) => p.f.value) / sum(() => 1));
});

test('a reader is compared with themselves, and blinding holds for both trials', async () => {
  const dataset = await addDataset(admin, [clip(), clip()]);
  const [earlier, later] = [
    await openTrial(admin, [reader], { dataset }),
    await openTrial(admin, [reader], { dataset }),
  ];
  for (const start of [1, 3, 5, 7]) await mark(reader, earlier, { start });
  for (const start of [1, 9]) await mark(reader, later, { start });
  await mark(reader, later, { recording_id: later.recordings[1] });
  await finish(reader, earlier);
  await finish(reader, later, [later.recordings[0]]);
  const { against, provenance } = await report(later, `against=${earlier.id}`);
  const [own] = against.scorers;
  assert.deepEqual([own.recordings, own.precision.value, own.recall.value], [1, 1 / 2, 1 / 4]);
  const excluded = provenance.exclusions.map(({ what, count }) => `${what} ${count}`);
  assert.deepEqual(excluded, ['unfinished 1', 'unpaired 2']);

  const unread = await openTrial(admin, [admin]);
  await refused(ask(later, `against=${unread.id}`), 403, 'blinded');
  await refused(ask(unread, `against=${later.id}`), 403, 'blinded');
});

/** What a trial gives, with each scorer's name and each time mapped back. */
async function results(trial, { nameOf = (name) => name, lead = 0 } = {}) {
  const byText = (list) => list.map((each) => JSON.stringify(each)).sort();
  const reports = [];
  for (const match of ['edge', 'time']) {
    const { pairs, overall, consensus } = await report(trial, `match=${match}&resamples=100`);
    const sides = pairs.flatMap((p) => [
      [nameOf(p.a), nameOf(p.b), p.precision, p.f],
      [nameOf(p.b), nameOf(p.a), p.recall, p.f],
    ]);
    const members = consensus.map((each) => [nameOf(each.scorer), each.f, each.unresolved]);
    const chances = [...pairs, overall, ...consensus].map(({ chance }) => chance.toFixed(9));
    reports.push({ figures: [byText(sides), overall.f, byText(members)], chances: chances.sort() });
  }
  const marks = await admin.list(`${trial.path}/annotations`);
  const labels = new Map(
    marks.map((m) => [m.id, `${nameOf(m.scorer)} ${(m.start - lead).toFixed(4)} ${m.channel}`]),
  );
  const named = (ids) => ids.map((id) => labels.get(id)).sort();
  const { clusters } = await admin.post(`${trial.path}/clusterings`);
  const described = clusters.map((c) => [named([c.centre]), named(c.members), named(c.shared)]);
  return {
    clusters: byText(described),
    figures: reports.map(({ figures }) => figures),
    chances: reports.map(({ chances }) => chances),
  };
}

test('the order of marks, the names of scorers and a shift in time change no result', async () => {
  const random = seededRandom(7);
  const noise = Array.from({ length: 20000 }, () => 100 * random());
  const files = (lead) =>
    [0, 1, 2, 3, 4].map((file) => {
      const signals = ['F7', 'T3', 'T5'].map((label, i) => ({
        label,
        sample: (t) => noise[Math.round((t - lead + 8) * 256) + 1000 * i + 777 * file],
      }));
      return buildEdf({ signals, seconds: 14 + lead });
    });
  const channels = ['F7-T3', 'F7-T5', 'T3-T5', 'F7-T3', ''];
  const marks = Array.from({ length: 200 }, (_, i) => ({
    scorer: 'pqrs'[Math.floor(random() * 4)],
    file: i % 5,
    start: 5 + Math.floor(random() * 4e4) / 1e4,
    duration: 0.05 + Math.floor(random() * 500) / 1e3,
    channel: channels[Math.floor(random() * channels.length)],
  }));
  const placed = (dataset, change) =>
    marks.map(({ file, ...m }) => ({ ...m, recording_id: dataset.recordings[file], ...change(m) }));

  const dataset = await addDataset(admin, files(0));
  const plain = placed(dataset, () => ({}));
  const expected = await results(await trialWith(plain, { dataset }));
  assert.ok(expected.clusters.length < 150 && expected.figures[0][1].low > 0);

  const swap = (name) => 'wxyzspqr'['spqrwxyz'.indexOf(name)];
  const renamed = placed(dataset, ({ scorer }) => ({ scorer: swap(scorer) })).reverse();
  assert.deepEqual(
    await results(await trialWith(renamed, { dataset }), { nameOf: swap }),
    expected,
  );

  // A longer recording has a lower chance level.
  const longer = await addDataset(admin, files(3));
  const moved = placed(longer, ({ start }) => ({ start: (start + 3).toFixed(4) }));
  const found = await results(await trialWith(moved, { dataset: longer }), { lead: 3 });
  assert.deepEqual([found.clusters, found.figures], [expected.clusters, expected.figures]);
});
