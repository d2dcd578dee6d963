// Gold standards, on planted answers.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { download, pick, rowsOf } from '../support/exports.js';
import { answer, answeredTrial, markedEvents } from '../support/panel.js';
import { startServer } from '../support/server.js';
import { clip, finish, mark, openTrial, query, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [a, b, c] = await Promise.all([
  server.addUser('reader1'),
  server.addUser('reader2'),
  server.addUser('reader3', 'analyst'),
]);
const events = await markedEvents(admin, [a, b], 4);
const planted = () => answeredTrial(admin, [a, b, c], events, ['eeen', 'eena', 'enax']);
const make = (trial, body) =>
  admin.send('POST', `${trial.path}/gold-standards`, { name: 'Spikes', ...body });
async function freeze(trial, body) {
  const made = await make(trial, body);
  assert.equal(made.status, 201, JSON.stringify(made.body));
  const path = `/gold-standards/${made.body.id}`;
  return { ...(await admin.get(path)), path };
}
const letters = ({ items }) => items.map((item) => item.class?.[0] ?? '?').join('');

test('it holds the consensus of its day, and a name used again is the next version', async () => {
  const trial = await planted();
  const { path, ...gold } = await freeze(trial, { name: ' Panel ' });
  assert.deepEqual([gold.name, gold.version, letters(gold)], ['Panel', 1, 'ee??']);
  assert.deepEqual(gold.counts, { items: 4, unresolved: 2, recordings: 2, read_through: 2 });
  assert.deepEqual(pick(gold.items, 'votes')[1], [[0, 1, 2]]);
  assert.deepEqual(pick(gold.provenance.exclusions, 'what', 'count'), [['cannot_read', 1]]);
  assert.equal(letters(await freeze(trial, { method: 'at_least', k: 3 })), 'e???');
  assert.equal(letters(await freeze(trial, { scorer_ids: [c.id] })), 'ena?');
  const report = await admin.get(`${trial.path}/reports/consensus?method=dawid_skene&resamples=0`);
  assert.equal(letters(await freeze(trial, { method: 'dawid_skene' })), letters(report));

  await answer(b, trial, '--en');
  const second = await freeze(trial, { name: 'panel' });
  assert.deepEqual([second.name, second.version, letters(second)], ['Panel', 2, 'eeen']);
  assert.deepEqual(await admin.get(path), gold);
  await admin.delete(second.path);
  assert.equal((await freeze(trial, { name: 'Panel' })).version, 3);

  await refused(make(trial, { name: '' }), 400, 'bad_name');
  await refused(make(trial, { k: 2 }), 400, 'bad_field', /at_least/);
  await refused(make(trial, { round: 2 }), 400, 'unknown_round');
  await refused(make(trial, { method: 'at_least', k: 4 }), 409, 'empty_gold');
  await refused(a.send('GET', path), 403, 'forbidden');

  const training = await admin.post('/trials', {
    name: 'Course',
    mode: 'classify',
    gold_id: gold.id,
  });
  await refused(admin.send('DELETE', path), 409, 'gold_in_use', /Course/);
  await admin.delete(`/trials/${training.id}`);
  await admin.delete(path);
});

test('a recording is read through only if the panel finished it and no event is left out', async () => {
  const marking = await openTrial(admin, [a, b], { files: [clip(), clip(), clip()] });
  for (const reader of [a, b]) await mark(reader, marking);
  await mark(a, marking, { start: 9 });
  await finish(a, marking);
  await finish(b, marking, marking.recordings.slice(0, 2));
  await refused(make(marking), 400, 'unknown_id', /clustering_id/);
  await refused(make(marking, { clustering_id: events.clustering_id }), 400, 'unknown_id');
  const { id } = await admin.post(`${marking.path}/clusterings`);
  await finish(b, marking);
  const gold = await freeze(marking, { clustering_id: id });
  assert.deepEqual(pick(gold.items, 'start', 'class', 'unresolved', 'voters', 'support'), [
    [1, null, false, 2, 1],
  ]);
  assert.deepEqual(
    gold.recordings.map((each) => each.read_through),
    [true, true, false],
  );
  assert.deepEqual(gold.modes, ['annotate']);
  // An empty file says that there is nothing to find, which is known only of the second.
  const files = await download(admin, `${gold.path}/export?format=mne`);
  assert.equal(files.names.filter((name) => name.startsWith('marks/consensus/')).length, 2);

  const trial = await planted();
  const [{ item }] = await admin.list(`${trial.path}/classifications`);
  await admin.put(`${trial.path}/withdrawals/${item}`, { reason: 'Loose lead' });
  const without = await freeze(trial);
  assert.deepEqual(
    [letters(without), ...without.recordings.map((each) => each.read_through)],
    ['e??', false, true],
  );
});

test('whole recordings make one too', async () => {
  const trial = await openTrial(admin, [a], { mode: 'classify_recording' });
  await answer(a, trial, 'n');
  const gold = await freeze(trial);
  assert.deepEqual([gold.modes, gold.items[0].start], [['classify_recording'], null]);
  const files = await download(admin, `${gold.path}/export?format=bids`);
  const rows = rowsOf(files.text(files.names.find((name) => name.endsWith('_events.tsv'))), '\t');
  assert.deepEqual(
    rows.map((row) => [Number(row.duration), row.trial_type]),
    [[20, 'normal']],
  );
});

test('it exports, outlives its trial, stays blinded and logged, and goes stale', async () => {
  const trial = await planted();
  const { path, ...gold } = await freeze(trial, { name: '=Spikes' });
  assert.deepEqual(await admin.get(`${path}/export`), gold);
  const csv = await download(admin, `${path}/export?format=csv`);
  assert.deepEqual(
    pick(rowsOf(csv.body).slice(1, 3), 'gold_standard', 'class', 'unresolved', 'votes_normal'),
    [
      ["'=Spikes", 'epileptiform', 'FALSE', '1'],
      ["'=Spikes", '', 'TRUE', '1'],
    ],
  );
  for (const [format, files] of Object.entries({ edf: 2, temple: 2, szcore: 1 })) {
    const { names } = await download(admin, `${path}/export?format=${format}`);
    assert.equal(names.filter((name) => name.startsWith('marks/consensus/')).length, files, format);
  }

  await admin.post(`${trial.path}/close`);
  await admin.delete(`${trial.path}?confirm=true`);
  assert.deepEqual(await admin.get(path), { ...gold, trial_id: null });
  const files = await download(admin, `${path}/export?format=events`);
  const marks = rowsOf(files.text(files.names.find((name) => name.endsWith('.tsv'))), '\t');
  assert.deepEqual(
    marks.map((row) => row.trial_type),
    ['epileptiform', 'epileptiform', 'unresolved', 'unresolved'],
  );
  assert.deepEqual(JSON.parse(files.text('tables/provenance.json')), gold.provenance);

  const blind = await openTrial(admin, [c], { dataset: events.dataset });
  for (const below of ['', '/export', '/export?format=csv'])
    await refused(c.send('GET', path + below), 403, 'blinded');
  const listed = (await c.list('/gold-standards')).find(({ id }) => id === gold.id);
  assert.deepEqual([listed.blinded, listed.counts], [true, null]);
  await finish(c, blind);
  await c.get(path);
  assert.deepEqual(
    query(server, `SELECT action FROM audit_log WHERE gold_id = ${gold.id} AND user_id = ${c.id}`),
    [{ action: 'view_gold' }],
  );

  await admin.ok('PATCH', `/recordings/${events.recordings[0]}/channels`, {
    channels: [{ index: 2, label: 'F9' }],
  });
  const stale = await admin.get(path);
  assert.deepEqual([gold.stale, stale.stale], [false, true]);
  assert.deepEqual(pick(stale.items, 'channel', 'channel_now')[0], ['F7-T3', 'F9-T7']);
});

test('marks with classes make one, from the readers that its clustering takes', async () => {
  const trial = await openTrial(admin, [a, b, c], { mode: 'annotate_classify' });
  for (const reader of [a, b, c]) {
    await mark(reader, trial, { class: reader === a ? 'artifact' : 'normal' });
    if (reader !== b) await finish(reader, trial);
  }
  const all = await freeze(trial);
  assert.deepEqual(
    [letters(all), all.items[0].votes, all.counts.read_through],
    ['n', [1, 2, 0], 1],
  );
  const { id } = await admin.post(`${trial.path}/clusterings`, { scorer_ids: [b.id, c.id] });
  const two = await freeze(trial, { clustering_id: id });
  assert.deepEqual([two.items[0].votes, two.counts.read_through], [[0, 2, 0], 0]);
});
