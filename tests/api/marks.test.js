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
const [reader, other] = [await server.addUser('reader1'), await server.addUser('reader2')];

/** A new trial, and requests about one mark in it. */
async function oneMark(options) {
  const trial = await openTrial(admin, [reader, other], options);
  const id = randomUUID();
  const path = `${trial.path}/annotations/${id}`;
  return {
    trial,
    id,
    path,
    put: (fields) => reader.send('PUT', path, markBody(trial, fields)),
    remove: (search = '') => reader.send('DELETE', path + search),
    list: () => reader.list(`${trial.path}/annotations`),
    history: () =>
      query(server, `SELECT * FROM annotation_history WHERE trial_id = ${trial.id} ORDER BY id`),
  };
}

test('a mark is made, moved and deleted, and the history keeps each step', async () => {
  const { put, remove, list, history, id } = await oneMark();
  const display = { lff: 1, hff: 70, notch: null, sensitivity: 7, seconds: 10, ica_used: true };
  const made = await put({ start: 12.345678, channel: 'f7-T3', note: 'µ "x"', display });
  assert.equal(made.status, 201);
  assert.deepEqual(await list(), [{ ...made.body, display }]);
  const { start, channel, note, scorer_id } = made.body;
  assert.deepEqual(
    [made.body.id, start, channel, note, scorer_id],
    [id, 12.345678, 'f7-T3', 'µ "x"', reader.id],
  );
  assert.equal((await put({ start: 2, channel: 'Cz' })).status, 200);
  assert.deepEqual((await remove()).body, { id, revision: 3, deleted: true });
  assert.deepEqual(await list(), []);
  const steps = history();
  assert.deepEqual(
    steps.map((row) => [row.revision, row.signals]),
    [
      [1, '2-7'],
      [2, '9'],
      [3, null],
    ],
  );
  assert.deepEqual(JSON.parse(steps[0].display), display);
});

test('a late or repeated request neither doubles nor undoes work', async () => {
  const { put, remove, list, history } = await oneMark();
  const second = await put({ start: 2, revision: 2 });
  for (const revision of [1, 2]) {
    const { stored } = await refused(put({ start: 1, revision }), 409, 'stale_revision');
    assert.deepEqual(stored, second.body);
  }
  assert.deepEqual((await put({ start: 2, revision: 2 })).body, second.body);
  await refused(remove('?revision=2'), 409, 'stale_revision');
  assert.equal((await remove('?revision=3')).status, 200);
  assert.equal((await remove('?revision=3')).status, 200);
  const { stored } = await refused(put({ start: 2, revision: 2 }), 409, 'stale_revision');
  assert.equal(stored.deleted, true);
  assert.equal((await put({ start: 4, revision: 4 })).status, 200);
  assert.deepEqual(
    (await list()).map((row) => row.start),
    [4],
  );
  assert.deepEqual(
    history().map((row) => row.revision),
    [2, 3, 4],
  );
});

test('a deletion that overtakes its mark still wins', async () => {
  const { put, remove, list } = await oneMark();
  await refused(remove(), 404, 'not_found');
  assert.equal((await remove('?revision=2')).status, 200);
  await refused(put({ revision: 1 }), 409, 'stale_revision');
  assert.deepEqual(await list(), []);
});

test('of edits sent all at once, the highest revision stays', async () => {
  const { put, list } = await oneMark();
  const revisions = Array.from({ length: 60 }, (_, i) => ((i * 37) % 60) + 1);
  const answers = await Promise.all(
    revisions.map((revision) => put({ start: revision / 4, revision })),
  );
  assert.equal(answers.filter(({ status }) => status === 201).length, 1);
  assert.ok(answers.every(({ status }) => [200, 201, 409].includes(status)));
  assert.deepEqual(
    (await list()).map((row) => [row.revision, row.start]),
    [[60, 15]],
  );
});

test("another scorer's mark cannot be seen, changed or deleted", async () => {
  const { trial, path, put, list } = await oneMark();
  const { body } = await put();
  await refused(other.send('PUT', path, markBody(trial, { revision: 0 })), 404, 'not_found');
  await refused(other.send('DELETE', `${path}?revision=9`), 404, 'not_found');
  assert.deepEqual(await other.list(`${trial.path}/annotations`), []);
  assert.deepEqual(await list(), [body]);
});

test('a bad mark is refused with its cause, and changes nothing', async () => {
  const gapped = clip({ format: 'EDF+D', starts: [0, 1, 2, 8, 9] });
  const { trial, path, put, list, history } = await oneMark({ files: [gapped] });
  const [elsewhere] = (await addDataset(admin, [clip()])).recordings;
  const { body } = await put({ start: 9.6 });
  for (const [fields, status, code, cause] of [
    [{ start: 9.7 }, 400, 'outside_recording', /10\.1 s.*0 to 10 s/],
    [{ start: -0.1 }, 400, 'outside_recording', /-0\.1/],
    [{ start: 4 }, 400, 'outside_recording', /gap/],
    [{ start: 1e300 }, 400, 'bad_field', /start/],
    [{ start: '1' }, 400, 'bad_field', /start/],
    [{ start: null }, 400, 'missing_field', /start/],
    [{ duration: 0 }, 400, 'bad_duration', /duration/],
    [{ channel: 'F7-Q9' }, 400, 'unknown_channel', /F7-Q9/],
    [{ class: 'spike' }, 400, 'unknown_class', /spike/],
    [{ note: 'x'.repeat(4001) }, 400, 'too_long', /4000/],
    [{ revision: 1.5 }, 400, 'bad_field', /revision/],
    [{ display: { lff: 'low' } }, 400, 'bad_field', /lff/],
    [{ recording_id: elsewhere }, 404, 'not_found', /recording/],
  ]) {
    await refused(put(fields), status, code, cause);
  }
  for (const text of [
    '{"start": 1,',
    '[]',
    '{"start": 1, "start": 2}',
    '{"note": "\\u0000"}',
    '['.repeat(9000),
  ]) {
    await refused(reader.send('PUT', path, text), 400, 'bad_json', /JSON/);
  }
  await refused(reader.send('PUT', path, ' '.repeat(300000)), 413, 'too_large', /limit/);
  await refused(
    reader.send('PUT', `${trial.path}/annotations/7`, markBody(trial)),
    400,
    'bad_uuid',
  );
  assert.deepEqual(await list(), [body]);
  assert.equal(history().length, 1);
});

test('only an open trial takes answers', async () => {
  const trial = await addTrial(admin, [reader]);
  const path = `${trial.path}/annotations/${randomUUID()}`;
  const done = `${trial.path}/recordings/${trial.recordings[0]}/done`;
  const refuseAll = async (cause) => {
    await refused(
      reader.send('PUT', path, markBody(trial, { start: 5 })),
      409,
      'trial_not_open',
      cause,
    );
    await refused(reader.send('DELETE', path), 409, 'trial_not_open', cause);
    await refused(reader.send('PUT', done), 409, 'trial_not_open', cause);
  };
  await refuseAll(/draft/);
  await admin.post(`${trial.path}/open`);
  const made = await reader.put(path, markBody(trial));
  await admin.post(`${trial.path}/close`);
  await refuseAll(/closed/);
  await admin.post(`${trial.path}/open`);
  assert.deepEqual(await reader.list(`${trial.path}/annotations`), [made]);
  assert.deepEqual(await reader.put(done, { reading_ms: 700 }), { done: 1, total: 1 });
  assert.deepEqual(await reader.delete(done), { done: 0, total: 1 });
  const [reading] = await reader.list(`${trial.path}/recordings`);
  assert.deepEqual([reading.done, reading.marks, reading.reading_ms], [false, 1, 700]);
});

test('a list in pages misses nothing, even when marks go meanwhile', async () => {
  const trial = await openTrial(admin, [reader], { files: [clip(), clip()] });
  const ids = [];
  for (let i = 0; i < 7; i++) ids.push(await mark(reader, trial));
  await mark(reader, trial, { recording_id: trial.recordings[1] });
  const first = await reader.get(
    `${trial.path}/annotations?limit=3&recording_id=${trial.recordings[0]}`,
  );
  await reader.delete(`${trial.path}/annotations/${ids[2]}`);
  const rest = await reader.list(first.next.replace('/api/v1', ''));
  assert.deepEqual(
    [...first.items, ...rest].map((row) => row.id),
    ids,
  );
});

test('CSV keeps a formula as text', async () => {
  const trial = await openTrial(admin, [reader], { mode: 'annotate_classify' });
  const id = await mark(reader, trial, { class: 'normal', note: '=1+1, "so"' });
  const lines = (await admin.get(`${trial.path}/annotations?format=csv`)).toString().split('\r\n');
  assert.equal(
    lines[0],
    'id,scorer_id,recording_id,start,duration,scorer,channel,montage,class,note,updated_at,other_channels,label,score,recording,patient,lff,hff,notch,sensitivity,seconds,ica_used',
  );
  const row = `${id},${reader.id},${trial.recordings[0]},1.000000,0.400000,reader1,F7-T3,,normal,"'=1+1, ""so""",`;
  assert.ok(lines[1].startsWith(row), lines[1]);
});

test('an acknowledged mark outlives a killed server', async () => {
  const { put, list } = await oneMark();
  const { body } = await put();
  await server.crash();
  await server.start();
  assert.deepEqual(await list(), [body]);
});
