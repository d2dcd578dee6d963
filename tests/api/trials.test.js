import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { after, test } from 'node:test';
import { startServer } from '../support/server.js';
import {
  addDataset,
  addTrial,
  clip,
  mark,
  markBody,
  openTrial,
  query,
  refused,
} from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const readers = [
  await server.addUser('reader1'),
  await server.addUser('reader2'),
  await server.addUser('reader3'),
];
const [reader, other, late] = readers;

// Forty events that two readers marked, ten on each of four clips.
const marking = await openTrial(admin, readers, { files: [clip(), clip(), clip(), clip()] });
for (const recording_id of marking.recordings) {
  for (let start = 0; start < 10; start++) {
    for (const scorer of [reader, other])
      await mark(scorer, marking, { recording_id, start, montage: 'average' });
  }
}
await mark(late, marking, { start: 15 });
const clustering_id = (await admin.post(`${marking.path}/clusterings`)).id;
const eventOf = (item) => `${item.recording_id}:${item.start}`;
const itemsOf = (scorer, trial) => scorer.list(`${trial.path}/items?limit=17`);

test('a bad trial is refused with its cause, and nothing of it is stored', async () => {
  const worker = await server.addUser('worker1', 'worker');
  const before = await admin.list('/trials');
  const good = {
    name: 'x',
    mode: 'annotate',
    dataset_ids: [marking.dataset.id],
    scorer_ids: [reader.id],
  };
  for (const [fields, code, cause] of [
    [{ name: '' }, 'bad_name', /name/],
    [{ mode: 'guess' }, 'bad_field', /annotate_classify/],
    [{ dataset_ids: [] }, 'bad_trial', /dataset/],
    [{ dataset_ids: [999] }, 'unknown_id', /dataset.*999/],
    [{ dataset_ids: ['1'] }, 'bad_field', /dataset_ids/],
    [{ scorer_ids: [reader.id, 999] }, 'unknown_id', /scorer.*999/],
    [{ scorer_ids: [worker.id] }, 'unknown_id', /scorer/],
    [{ classes: ['only'] }, 'bad_classes', /2 to 20/],
    [{ classes: ['Spike', 'spike '] }, 'bad_classes', /twice/],
    [{ mode: 'classify' }, 'bad_trial', /clustering_id/],
    [{ mode: 'classify', dataset_ids: null, clustering_id: 999 }, 'unknown_id', /clustering/],
    [{ mode: 'classify_recording', repeat_fraction: 1.5 }, 'bad_trial', /repeat_fraction/],
  ]) {
    await refused(admin.send('POST', '/trials', { ...good, ...fields }), 400, code, cause);
  }
  assert.deepEqual(await admin.list('/trials'), before);
});

test('a draft follows its dataset, and opening fixes its recordings', async () => {
  const trial = await addTrial(admin, [reader], { files: [] });
  const upload = () => admin.post(`/datasets/${trial.dataset.id}/recordings`, clip());
  await refused(admin.send('POST', `${trial.path}/open`), 409, 'empty_trial', /no recording/);
  const { id } = await upload();
  assert.equal((await admin.post(`${trial.path}/open`)).state, 'open');
  await upload();
  assert.deepEqual(
    (await reader.list(`${trial.path}/recordings`)).map((row) => row.id),
    [id],
  );
});

test('only a draft can lose a scorer or be deleted', async () => {
  const draft = await addTrial(admin, [reader, other]);
  assert.deepEqual(
    (await admin.delete(`${draft.path}/scorers/${other.id}`)).scorers.map((s) => s.id),
    [reader.id],
  );
  await admin.delete(draft.path);
  await refused(admin.send('GET', draft.path), 404, 'not_found');
  await refused(admin.send('DELETE', marking.path), 409, 'trial_not_draft');
  await refused(
    admin.send('DELETE', `${marking.path}/scorers/${reader.id}`),
    409,
    'trial_not_draft',
  );
});

test('each scorer gets every recording, in an order of their own that stays', async () => {
  const dataset = await addDataset(
    admin,
    Array.from({ length: 14 }, () => clip({ seconds: 1 })),
  );
  const trial = await openTrial(admin, [reader, other], { dataset });
  const orderOf = async (scorer) =>
    (await scorer.list(`${trial.path}/recordings?limit=5`)).map((row) => row.id);
  const order = await orderOf(reader);
  await reader.put(`${trial.path}/recordings/${order[0]}/done`);
  assert.deepEqual(await orderOf(reader), order);
  assert.notDeepEqual(await orderOf(other), order);
  assert.deepEqual(
    (await orderOf(other)).sort((a, b) => a - b),
    dataset.recordings,
  );
});

test('each scorer gets each kept centre, in their own order, also one who joins late', async () => {
  const trial = await openTrial(admin, [reader, other], { clustering_id });
  await admin.put(`${trial.path}/scorers/${late.id}`);
  await admin.put(`${trial.path}/scorers/${late.id}`);
  const lists = await Promise.all(readers.map((scorer) => itemsOf(scorer, trial)));
  const events = marking.recordings.flatMap((id) =>
    Array.from({ length: 10 }, (_, start) => `${id}:${start}`),
  );
  for (const items of lists) assert.deepEqual(items.map(eventOf).sort(), events.sort());
  assert.equal(new Set(lists.map((items) => items.map(eventOf).join())).size, 3);
  assert.equal(new Set(lists.flat().map((item) => item.id)).size, 120);
  const { duration, channel, montage, class: answer } = lists[0][0];
  assert.deepEqual([duration, channel, montage, answer], [0.4, 'F7-T3', 'average', null]);
});

test('by_recording keeps a recording together and in order of time', async () => {
  const items = await itemsOf(
    reader,
    await openTrial(admin, [reader], { clustering_id, order: 'by_recording' }),
  );
  items.forEach((item, i) => {
    assert.deepEqual([item.start, item.recording_id], [i % 10, items[i - (i % 10)].recording_id]);
  });
});

for (const repeat_fraction of [0.25, 1]) {
  test(`repeats of ${repeat_fraction} come well after their first showing`, async () => {
    const trial = await openTrial(admin, readers, { clustering_id, repeat_fraction });
    for (const scorer of readers) {
      const events = (await itemsOf(scorer, trial)).map(eventOf);
      const distances = events.map((event, i) => i - events.indexOf(event)).filter(Boolean);
      assert.deepEqual([new Set(events).size, distances.length], [40, 40 * repeat_fraction]);
      assert.ok(Math.min(...distances) >= 20, `${distances}`);
    }
  });
}

test('an answer is stored, changed and taken back, as its revision allows', async () => {
  const trial = await openTrial(admin, [reader, other], { clustering_id });
  const [item] = await itemsOf(reader, trial);
  const path = `${trial.path}/items/${item.id}/classification`;
  const put = (body) => reader.send('PUT', path, body);
  assert.equal((await put({ class: 'normal', revision: 2, reading_ms: 900 })).body.class, 'normal');
  assert.equal((await put({ class: 'normal', revision: 2 })).status, 200);
  const { stored } = await refused(put({ class: 'artifact', revision: 1 }), 409, 'stale_revision');
  assert.equal(stored.class, 'normal');
  await refused(put({ klass: 'artifact' }), 400, 'missing_field', /class/);
  await refused(put({ class: 'spike' }), 400, 'unknown_class', /spike/);
  await refused(other.send('PUT', path, { class: 'normal' }), 404, 'not_found');
  await refused(
    reader.send('PUT', `${trial.path}/annotations/${randomUUID()}`, markBody(marking)),
    409,
    'wrong_mode',
  );
  assert.deepEqual((await reader.get(trial.path)).progress, { done: 1, total: 40 });
  await put({ class: null });
  assert.deepEqual((await reader.get(trial.path)).progress, { done: 0, total: 40 });
  await admin.post(`${trial.path}/close`);
  await refused(put({ class: 'normal' }), 409, 'trial_not_open');
  const history = `SELECT revision, class, reading_ms FROM classification_history WHERE showing_id = ${item.id}`;
  assert.deepEqual(query(server, history).map(Object.values), [
    [2, 'normal', 900],
    [3, null, null],
  ]);
});

test('classify_recording gives each whole recording once, with its own classes', async () => {
  const options = {
    dataset: marking.dataset,
    mode: 'classify_recording',
    classes: ['normal', 'slow'],
  };
  const trial = await openTrial(admin, [reader], options);
  assert.deepEqual(
    trial.class_styles.map(({ name, key }) => name + key),
    ['normal1', 'slow2'],
  );
  const items = await itemsOf(reader, trial);
  assert.deepEqual(items.map(eventOf).sort(), marking.recordings.map((id) => `${id}:null`).sort());
});
