// Training trials: feedback, what is final, what comes back, and learning curves.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, before, test } from 'node:test';
import { startServer } from '../support/server.js';
import {
  addDataset,
  assertNear,
  clip,
  finish,
  mark,
  openTrial,
  refused,
} from '../support/study.js';
import { CLASSES, otherClass, plantedGold, trainingTrial } from '../support/training.js';

let server, admin, ann, bob, gold;

before(async () => {
  server = await startServer();
  ({ admin } = server);
  [ann, bob] = await Promise.all([server.addUser('reader1'), server.addUser('reader2')]);
  gold = await plantedGold(admin, { clips: 8, events: 6 });
});
after(() => server.stop());

const itemPath = (trial, item) => `${trial.path}/items/${item.id}`;

async function answer(user, trial, item, name) {
  await user.put(`${itemPath(trial, item)}/classification`, { class: name });
  return user.post(`${itemPath(trial, item)}/feedback`);
}

/** Feedback must not stand in the way of deleting a trial. */
async function discard({ path }) {
  await admin.post(`${path}/close`);
  await admin.delete(`${path}?confirm=true`);
}

test('a training trial takes what it needs from a gold standard that can serve it', async () => {
  const trial = await trainingTrial(admin, gold, 'classify', [ann]);
  assert.deepEqual([trial.classes, trial.gold_id], [CLASSES, gold.id]);
  assert.equal((await ann.list(`${trial.path}/items`)).length, 48);
  const create = (fields) =>
    admin.send('POST', '/trials', { name: 'T', mode: 'classify', gold_id: gold.id, ...fields });
  await refused(create({ gold_id: 999 }), 400, 'unknown_id', /gold standard/);
  await refused(create({ mode: 'classify_recording' }), 400, 'bad_trial', /items are events/);
  await refused(create({ repeat_fraction: 0.2 }), 400, 'bad_trial', /repeat_fraction/);
  for (const report of ['kappa', 'consensus']) {
    await refused(admin.send('GET', `${trial.path}/reports/${report}`), 409, 'training_trial');
  }
  await refused(admin.send('GET', `${gold.source.path}/reports/learning`), 409, 'not_training');
});

test('feedback follows the answer and makes it final; a miss comes back three times', async () => {
  const trial = await trainingTrial(admin, gold, 'classify', [ann, bob]);
  const items = await ann.list(`${trial.path}/items`);
  const at = items.findIndex((item) => gold.eventAt(item).class);
  const [item, event] = [items[at], gold.eventAt(items[at])];
  const [path, wrong] = [itemPath(trial, item), otherClass(event.class)];
  await refused(ann.send('POST', `${path}/feedback`), 409, 'not_answered');
  await ann.put(`${path}/classification`, { class: event.class });
  await ann.put(`${path}/classification`, { class: wrong });
  await refused(bob.send('POST', `${path}/feedback`), 404, 'not_found');

  // Nothing tells right from wrong while the answer can still change.
  const [early] = (await ann.get(`${trial.path}/reports/learning`)).trainees;
  assert.deepEqual([early.total, early.first_attempts.count], [48, 0]);
  assert.deepEqual((await ann.get(`${trial.path}/training`)).awaiting_feedback, [item.id]);

  let feedback = await ann.post(`${path}/feedback`);
  const tally = (name) => ({ class: name, count: event.votes.filter((v) => v === name).length });
  assert.deepEqual([feedback.outcome, feedback.class], ['wrong', event.class]);
  assert.deepEqual(feedback.votes, CLASSES.map(tally));
  assert.deepEqual(await ann.post(`${path}/feedback`), feedback);
  const change = ann.send('PUT', `${path}/classification`, { class: event.class });
  await refused(change, 409, 'answer_final');
  await ann.put(`${path}/classification`, { class: wrong });

  for (const attempt of [2, 3, 4]) {
    feedback = await answer(ann, trial, feedback.returns, wrong);
    assert.equal(feedback.attempt, attempt);
  }
  assert.equal(feedback.returns, null);
  const places = (await ann.list(`${trial.path}/items`)).flatMap((other, i) =>
    gold.eventAt(other) === event ? [i - at] : [],
  );
  assert.deepEqual(places, [0, 6, 17, 38]);

  const tied = items.find((other) => !gold.eventAt(other).class);
  const open = await answer(ann, trial, tied, 'normal');
  assert.deepEqual([open.outcome, open.class, open.returns], ['unresolved', null, null]);
});

test('a trainee who improves has a rising curve, of first attempts only', async () => {
  const trial = await trainingTrial(admin, gold, 'classify', [ann, bob]);
  const RIGHT_IN_TEN = [2, 5, 8, 10];
  const [given, returned] = [[], []];
  for (const item of await ann.list(`${trial.path}/items`)) {
    const truth = gold.eventAt(item).class;
    const isRight = given.length % 10 < RIGHT_IN_TEN[Math.floor(given.length / 10)];
    const name = !truth ? 'normal' : isRight ? truth : otherClass(truth);
    if (truth) given.push({ truth, name });
    const { returns } = await answer(ann, trial, item, name);
    if (returns) returned.push([returns, truth]);
  }
  for (const [item, truth] of returned) await answer(ann, trial, item, truth);

  const report = await ann.get(`${trial.path}/reports/learning`);
  const [own, ...others] = report.trainees;
  assert.deepEqual([own.scorer, own.done, own.total, others], ['reader1', 63, 63, []]);
  assert.deepEqual(
    own.curve.map((point) => [point.to, point.accuracy.value]),
    RIGHT_IN_TEN.map((right, i) => [10 * i + 10, right / 10]),
  );
  assertNear(own.change.value, 0.9 - 0.35);
  const { accuracy, kappa, by_class } = own.first_attempts;
  assert.ok(accuracy.low < 25 / 40 && accuracy.value === 25 / 40 && accuracy.high > 25 / 40);
  const share = (test) => given.filter(test).length / 40;
  const byChance = CLASSES.map((c) => share((g) => g.truth === c) * share((g) => g.name === c));
  const expected = byChance.reduce((a, b) => a + b);
  assertNear(kappa.value, (25 / 40 - expected) / (1 - expected));
  assertNear(
    by_class.normal.sensitivity.value,
    share((g) => g.truth === 'normal' && g.name === 'normal') / share((g) => g.truth === 'normal'),
  );
  assert.deepEqual(
    own.returns.map((level) => [level.attempt, level.count, level.accuracy.value]),
    [[2, 15, 1]],
  );
  // A clip has 12 votes that agree with both others, and one dissent; the rest face a tie.
  assertNear(report.panel.accuracy.value, 12 / 13);
  const { exclusions, inputs } = report.provenance;
  assert.deepEqual([exclusions[0].what, exclusions[0].count], ['unresolved', 8]);
  assert.deepEqual([inputs.scorers, inputs.datasets], [['reader1'], []]);

  const everyone = await admin.get(`${trial.path}/reports/learning?block=20`);
  assert.deepEqual(
    everyone.trainees.map(({ curve }) => curve.map((point) => point.accuracy.value)),
    [[0.35, 0.9], []],
  );
  const csv = await admin.get(`${trial.path}/reports/learning?format=csv`);
  assert.match(csv.toString(), /reader1.*0\.625/);

  const copy = await admin.post(`${trial.path}/copy`, { name: 'Again' });
  assert.deepEqual([copy.gold_id, copy.classes], [gold.id, CLASSES]);
  await discard(trial);
});

test('marks are judged on Done and kept, and a recording with misses comes back', async () => {
  const trial = await trainingTrial(admin, gold, 'annotate_classify', [ann]);
  const order = async () => (await ann.list(`${trial.path}/recordings`)).map(({ id }) => id);
  const [recording_id] = await order();
  const path = `${trial.path}/recordings/${recording_id}`;
  const events = gold.events.filter((event) => event.recording_id === recording_id);
  const body = (start, name) => ({
    recording_id,
    start,
    duration: 0.3,
    channel: 'Cz-Pz',
    class: name,
  });
  const put = (id, ...place) => ann.send('PUT', `${trial.path}/annotations/${id}`, body(...place));
  const read = async (marks) => {
    for (const place of marks) assert.equal((await put(randomUUID(), ...place)).status, 201);
    await refused(ann.send('POST', `${path}/feedback`), 409, 'not_answered');
    await ann.put(`${path}/done`);
    const feedback = await ann.post(`${path}/feedback`);
    assert.deepEqual(await ann.post(`${path}/feedback`), feedback);
    return feedback;
  };

  // The second begins 40 ms after its event ends, and the third 60 ms.
  const first = await read([
    [1, events[0].class],
    [2.94, otherClass(events[1].class)],
    [4.46, events[2].class],
    [8.5, 'normal'],
  ]);
  assert.deepEqual(
    first.findings.map(({ outcome }) => outcome),
    ['found', 'wrong_class', 'missed', 'extra', 'missed', 'missed', 'unresolved'],
  );
  assert.deepEqual([first.returns, (await order()).at(-1)], [true, recording_id]);
  const { id } = first.findings[0].mark;
  await refused(put(id, 2, 'normal'), 409, 'answer_final');
  await refused(ann.send('DELETE', `${trial.path}/annotations/${id}`), 409, 'answer_final');

  const second = await read(events.slice(0, 5).map((event) => [event.start, event.class]));
  assert.deepEqual([second.attempt, second.returns], [2, false]);
  await refused(put(randomUUID(), 15, 'normal'), 409, 'answer_final');
  await refused(ann.send('DELETE', `${path}/done`), 409, 'answer_final');
  assert.equal((await ann.list(`${trial.path}/annotations`)).length, 9);

  const [own] = (await ann.get(`${trial.path}/reports/learning`)).trainees;
  const values = (level) => ['recall', 'precision', 'f', 'accuracy'].map((of) => level[of].value);
  values(own.first_attempts).forEach((v, i) => assertNear(v, [2 / 5, 2 / 3, 1 / 2, 1 / 2][i]));
  assert.deepEqual(values(own.returns[0]), [1, 1, 1, 1]);
  await refused(admin.send('GET', `${trial.path}/reports/f-score`), 409, 'training_trial');
  await refused(admin.send('POST', `${trial.path}/clusterings`), 409, 'training_trial');

  const [next] = await order();
  const returns = [];
  for (let attempt = 0; attempt < 3; attempt++) {
    await finish(ann, trial, [next]);
    returns.push((await ann.post(`${trial.path}/recordings/${next}/feedback`)).returns);
  }
  assert.deepEqual(returns, [true, true, false]);
  await discard(trial);
});

test('blind work on the same EEG holds feedback back, and the administrator is told', async () => {
  const trial = await trainingTrial(admin, gold, 'classify', [ann, bob]);
  const blind = await openTrial(admin, [bob], { dataset: gold.source.dataset, name: 'Blind' });
  const [item] = await bob.list(`${trial.path}/items`);
  await bob.put(`${itemPath(trial, item)}/classification`, { class: 'normal' });
  await refused(bob.send('POST', `${itemPath(trial, item)}/feedback`), 403, 'blinded', /'Blind'/);
  const seen = await bob.get(`${trial.path}/training`);
  assert.deepEqual([seen.withheld_by, seen.held_back], ['Blind', []]);
  const { held_back } = await admin.get(`${trial.path}/training`);
  assert.deepEqual(held_back, [{ scorer: 'reader2', trial: 'Blind' }]);
  await finish(bob, blind);
  assert.equal((await bob.post(`${itemPath(trial, item)}/feedback`)).attempt, 1);
});

test('whole recordings and bare marks can be trained on, but not by the panel', async () => {
  const dataset = await addDataset(admin, [clip()]);
  const marking = await openTrial(admin, [ann, admin], { dataset });
  const whole = await openTrial(admin, [ann, admin], { dataset, mode: 'classify_recording' });
  for (const user of [ann, admin]) {
    await mark(user, marking);
    await finish(user, marking);
    const [item] = await user.list(`${whole.path}/items`);
    await user.put(`${itemPath(whole, item)}/classification`, { class: 'normal' });
  }
  const { id: clustering_id } = await admin.post(`${marking.path}/clusterings`);
  const golds = [
    await admin.post(`${marking.path}/gold-standards`, { name: 'Events', clustering_id }),
    await admin.post(`${whole.path}/gold-standards`, { name: 'Whole' }),
  ];

  const marks = await trainingTrial(admin, golds[0], 'annotate', [bob]);
  marks.recordings = dataset.recordings;
  await mark(bob, marks);
  await finish(bob, marks);
  const { findings } = await bob.post(`${marks.path}/recordings/${dataset.recordings[0]}/feedback`);
  assert.deepEqual(
    findings.map(({ outcome }) => outcome),
    ['found'],
  );
  const [own] = (await bob.get(`${marks.path}/reports/learning`)).trainees;
  assert.deepEqual([own.first_attempts.f.value, own.first_attempts.by_class], [1, {}]);

  const trial = await trainingTrial(admin, golds[1], 'classify_recording', [bob]);
  const [item] = await bob.list(`${trial.path}/items`);
  assert.equal((await answer(bob, trial, item, 'normal')).outcome, 'right');
  await refused(admin.send('PUT', `${trial.path}/scorers/${ann.id}`), 409, 'on_panel', /reader1/);
});
