// Adjudication and withdrawing, on planted answers.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { download, pick, rowsOf } from '../support/exports.js';
import { answer, answeredTrial, answerPath, itemsOf, markedEvents } from '../support/panel.js';
import { startServer } from '../support/server.js';
import { finish, openTrial, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [a, b, c, judge] = await Promise.all(
  ['reader1', 'reader2', 'reader3', 'referee'].map((name) => server.addUser(name)),
);
const events = await markedEvents(admin, [a], 4);

// Unanimous; two to one; all different; one to one, with "cannot read".
const PLANTED = ['eeen', 'eena', 'enax'];
const planted = (reasons) => answeredTrial(admin, [a, b, c], events, PLANTED, reasons);
const preview = (trial, body) => admin.post(`${trial.path}/rounds?preview=true`, body);
const open = (trial, body) =>
  admin.send('POST', `${trial.path}/rounds`, { rule: 'not_unanimous', ...body });
const starts = (items) => items.map(({ start }) => start);
const disputed = async (trial, body) =>
  starts((await preview(trial, body)).items.filter((item) => item.disputed));
const verdicts = async (trial, round) =>
  (
    await admin.get(
      `/gold-standards/${(await admin.post(`${trial.path}/gold-standards`, { name: 'Gold', round })).id}`,
    )
  ).items;

test('each rule picks its items, and a preview says what they would cost', async () => {
  const trial = await planted();
  assert.deepEqual(await disputed(trial, { rule: 'not_unanimous' }), [2, 3, 4]);
  assert.deepEqual(await disputed(trial, { rule: 'no_majority' }), [3, 4]);
  assert.deepEqual(await disputed(trial, { rule: 'below_share', share: 0.5 }), [3]);
  const plan = await preview(trial, { rule: 'no_majority' });
  assert.deepEqual(pick(plan.items, 'votes', 'cannot_read')[3], [[1, 1, 0], 1]);
  assert.deepEqual(pick(plan.scorers, 'items', 'expected_ms'), Array(3).fill([2, 8000]));
  assert.deepEqual(await disputed(trial, { rule: 'by_hand', item_ids: [plan.items[0].item] }), [1]);

  await refused(open(trial, { rule: undefined }), 400, 'missing_field', /rule/);
  await refused(open(trial, { rule: 'below_share', share: 75 }), 400, 'bad_field', /at most 1/);
  await refused(open(trial, { rule: 'by_hand', item_ids: [9999] }), 400, 'unknown_id', /9999/);
  await refused(open(trial, { rule: 'by_hand' }), 409, 'empty_round');
  await refused(open(trial, { adjudicator_id: 9999 }), 400, 'unknown_id');
  await refused(open(trial, { round: 3 }), 409, 'wrong_round', /next round is 2/);
  await refused(open(events), 409, 'wrong_mode');
  await refused(a.send('GET', `${trial.path}/rounds`), 403, 'forbidden');
  assert.equal((await admin.list(`${trial.path}/rounds`)).length, 1);
});

test('a second round names nobody, and freezes the first', async () => {
  const trial = await planted([{ 2: 'own' }, { 2: 'a slow wave' }, { 2: '=wicket' }]);
  const [first] = await itemsOf(a, trial);
  assert.ok(!('earlier' in first));
  const kappa = (query = '') => admin.get(`${trial.path}/reports/kappa?resamples=0${query}`);
  const blind = (await kappa()).fleiss;
  assert.equal((await open(trial)).status, 201);

  const items = await itemsOf(a, trial);
  assert.deepEqual(
    pick(items, 'start', 'round', 'class'),
    [2, 3, 4].map((start) => [start, 2, null]),
  );
  const said = (name, reason = null) => ({ class: name, cannot_read: !name, reason });
  // By class, although reader2 comes before reader3 by name, id and time.
  assert.deepEqual(items[0].earlier, {
    own: said('epileptiform', 'own'),
    others: [said('normal', '=wicket'), said('epileptiform', 'a slow wave')],
  });
  assert.deepEqual(items[2].earlier.others, [said('artifact'), said(null)]);
  const reply = await a.put(answerPath(trial, items[0]), { class: 'normal' });
  assert.doesNotMatch(
    JSON.stringify([items, reply, await a.get(trial.path)]),
    /reader[23]|scorer|"item"/,
  );

  const late = (body) => a.send('PUT', answerPath(trial, first), body);
  await refused(late({ class: 'normal', revision: 9 }), 409, 'round_closed', /Round 1 has ended/);
  assert.equal((await late({ class: 'epileptiform', revision: 1 })).status, 200);

  await answer(a, trial, 'enn', { 3: 'persuaded' });
  await answer(b, trial, 'enn');
  const [unanswered] = await answer(c, trial, '-nn');
  assert.deepEqual((await kappa()).fleiss, blind);
  assert.ok((await kappa('&round=2')).fleiss.value > blind.value);
  await refused(open(trial), 409, 'round_unfinished', /reader3 has yet to finish round 2/);
  const closed = await admin.post(`${trial.path}/rounds/2/close`);
  assert.deepEqual(pick(closed.scorers, 'done', 'total').at(-1), [2, 3]);
  await refused(
    c.send('PUT', answerPath(trial, unanswered), { class: 'normal' }),
    409,
    'round_closed',
  );
  assert.deepEqual(
    pick(await itemsOf(c, trial), 'frozen', 'earlier'),
    Array(2).fill([true, undefined]),
  );
  const { done, total } = (await c.get(trial.path)).progress;
  assert.equal(done, total);

  const files = await download(
    admin,
    `${trial.path}/export?format=events&zip=true&scorer_id=${a.id}`,
  );
  const table = rowsOf(files.text('tables/classifications.csv'));
  assert.deepEqual(
    pick(
      table.filter((row) => row.start === '3.000000'),
      'round',
      'class',
      'reason',
    ),
    [
      ['1', 'epileptiform', ''],
      ['2', 'normal', 'persuaded'],
    ],
  );
  const marks = rowsOf(files.text(files.names.find((name) => name.endsWith('.tsv'))), '\t');
  assert.equal(marks.map((row) => row.trial_type[0]).join(''), PLANTED[0]);

  // Round 3 shows each reader's latest answer.
  assert.equal((await open(trial)).body.items, 1);
  assert.deepEqual((await itemsOf(a, trial))[0].earlier.others, [
    said('normal', '=wicket'),
    said('epileptiform'),
  ]);
});

test('an adjudicator gets only the disputed items, and settles them without a vote', async () => {
  const trial = await planted();
  await open(trial, { rule: 'no_majority', adjudicator_id: judge.id });
  const items = await answer(judge, trial, 'ex');
  assert.deepEqual(pick(items, 'start', 'adjudication'), [
    [3, true],
    [4, true],
  ]);
  assert.deepEqual([items[0].earlier.own, items[0].earlier.others.length], [null, 3]);
  assert.ok((await itemsOf(a, trial)).every(({ round, frozen }) => round === 1 && frozen));
  assert.deepEqual(pick((await verdicts(trial)).slice(2), 'class', 'adjudicated', 'votes'), [
    ['epileptiform', true, [1, 1, 1]],
    [null, false, [1, 1, 0]],
  ]);
  assert.equal((await verdicts(trial, 1))[2].unresolved, true);
  assert.deepEqual(await disputed(trial, { rule: 'no_majority' }), [4]);
  assert.equal((await preview(trial, { rule: 'not_unanimous' })).scorers.length, 3);
});

test('nobody sees answers to what they have yet to read blind, here or in another trial', async () => {
  const trial = await answeredTrial(admin, [a, b, c], events, ['eeee', 'nnee', '-nee']);
  const other = await openTrial(admin, [b], { dataset: events.dataset });
  await refused(open(trial), 409, 'round_unfinished', /reader3/);
  const { body } = await open(trial, { cut_short: true });
  assert.deepEqual(pick(body.scorers, 'total', 'held_by'), [
    [2, []],
    [2, ['Trial']],
    [1, []],
  ]);
  assert.deepEqual(starts(await itemsOf(c, trial)), [2]);
  await refused(b.send('GET', `${trial.path}/items`), 403, 'blinded', /Finish scoring in 'Trial'/);
  await finish(b, other);
  assert.deepEqual(starts(await itemsOf(b, trial)), [1, 2]);
});

test('an administrator who has seen the results reads in a later round, blind to them again', async () => {
  const trial = await answeredTrial(admin, [a, admin], events, ['eeee', 'neee']);
  await preview(trial, { rule: 'not_unanimous' });
  assert.equal((await admin.get(trial.path)).unblinded, true);
  const { body } = await open(trial);
  assert.deepEqual(
    body.scorers.filter((each) => each.saw_results).map(({ id }) => id),
    [admin.id],
  );
  await refused(admin.send('GET', `${trial.path}/classifications`), 403, 'blinded');
  await refused(open(trial, { cut_short: true }), 403, 'blinded');
  await answer(admin, trial, 'e');
  assert.equal((await admin.list(`${trial.path}/classifications`)).length, 9);
});

test('a withdrawn item leaves lists and reports, keeps its answers, and can come back', async () => {
  const trial = await answeredTrial(admin, [a, b], events, ['eeen', '-een']);
  const [waiting] = await itemsOf(b, trial);
  const [{ item }] = await admin.list(`${trial.path}/classifications`);
  const path = `${trial.path}/withdrawals/${item}`;
  await refused(admin.send('PUT', path, { reason: ' ' }), 400, 'bad_name', /reason is empty/);
  await refused(
    admin.send('PUT', `${events.path}/withdrawals/${item}`, { reason: 'x' }),
    404,
    'not_found',
  );
  await admin.put(path, { reason: 'Loose lead' });
  assert.deepEqual(starts(await itemsOf(b, trial)), [2, 3, 4]);
  assert.equal((await b.get(trial.path)).progress.total, 3);
  assert.doesNotMatch(
    JSON.stringify(await b.put(answerPath(trial, waiting), { class: 'normal' })),
    /Loose/,
  );
  assert.deepEqual(pick(await admin.list(`${trial.path}/withdrawals`), 'start', 'reason'), [
    [1, 'Loose lead'],
  ]);
  const { items, provenance } = await admin.get(`${trial.path}/reports/kappa?resamples=0`);
  assert.deepEqual(
    [items, pick(provenance.exclusions, 'what', 'count', 'reason')],
    [3, [['withdrawn', 1, 'Loose lead']]],
  );
  const table = rowsOf(await admin.get(`${trial.path}/classifications?format=csv`));
  assert.deepEqual(pick(table.slice(1, 3), 'class', 'withdrawn', 'withdrawn_reason'), [
    ['normal', 'TRUE', 'Loose lead'],
    ['epileptiform', 'FALSE', ''],
  ]);
  assert.deepEqual(await disputed(trial, { rule: 'not_unanimous' }), []);
  await admin.delete(path);
  assert.equal((await itemsOf(b, trial))[0].class, 'normal');
  assert.deepEqual(await disputed(trial, { rule: 'not_unanimous' }), [1]);
});
