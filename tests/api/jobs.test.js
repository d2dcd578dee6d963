// Jobs from outside: their life, and what stops, crashes and changes do to them.
import assert from 'node:assert/strict';
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { after, afterEach, before, test } from 'node:test';
import {
  BRIEF,
  ENDLESS,
  eventually,
  finished,
  jobWhen,
  processStatus,
  spikyFile,
  startJobServer,
  sweep,
  workersOf,
} from '../support/jobs.js';
import { eegnet, program } from '../support/program.js';
import { addDataset, query, refused } from '../support/study.js';

// The sanitizers slow a sweep tenfold. On the long recording, these last a second or two, and ten.
const isSanitized = program.includes('sanitize');
const MOMENT = { ...BRIEF, overlap: isSanitized ? 0 : 0.9 };
const WHILE = isSanitized ? { ...BRIEF, overlap: 0.9 } : { overlap: 0.8, backend: 'cpu' };

let server, admin, short, long;
before(async () => {
  server = await startJobServer({ queue: 3, tries: 2 });
  ({ admin } = server);
  [short, long] = (await addDataset(admin, [spikyFile(60), spikyFile(1200)])).recordings;
});
afterEach(async () => {
  await admin.post('/jobs/cancel');
  await eventually(() => workersOf(server).length === 0);
});
after(() => server.stop());

const start = (recording, settings, client = admin) =>
  client.post(`/recordings/${recording}/sweeps`, settings);
const begun = (job) => jobWhen(admin, job, ({ state }) => state === 'running');
const withoutIds = ({ result }) => result.events.map((event) => ({ ...event, id: 0 }));
const idsOf = async (search) => (await admin.list(`/jobs${search}`)).map(({ id }) => id);

test('a job reports its progress and time left, and is cancelled and retried', async () => {
  const made = await admin.send('POST', `/recordings/${long}/sweeps`, WHILE);
  assert.deepEqual([made.status, made.body.result, made.body.created_by], [201, null, 'admin']);
  const path = `/jobs/${made.body.id}`;
  const running = await jobWhen(
    admin,
    made.body,
    (job) => job.seconds_left > 0 && job.progress > 0,
  );
  assert.deepEqual([running.state, running.parts.total, running.ended_at], ['running', 20, null]);
  assert.equal(workersOf(server).length, 2);
  await refused(admin.send('GET', `${path}/export`), 409, 'job_not_done', /running/);

  assert.equal((await admin.post(`${path}/cancel`)).state, 'cancelled');
  await eventually(() => workersOf(server).length === 0);
  assert.equal((await admin.post(`${path}/cancel`)).seconds_left, null);
  assert.equal((await admin.post(`${path}/retry`)).ended_at, null);
  await begun(made.body);

  await admin.delete(path);
  await eventually(() => workersOf(server).length === 0);
  await refused(admin.send('GET', path), 404, 'not_found', /job/);
});

test('the queue has a limit, and the list tells active jobs from ended ones', async () => {
  const done = await sweep(admin, short);
  await refused(admin.send('POST', `/jobs/${done.id}/cancel`), 409, 'job_ended', /finished/);
  await refused(admin.send('POST', `/jobs/${done.id}/retry`), 409, 'job_ended', /finished/);
  const cancelled = await start(long, ENDLESS);
  await admin.post(`/jobs/${cancelled.id}/cancel`);
  const active = [];
  for (let i = 0; i < 3; i++) active.push((await start(long, ENDLESS)).id);
  await refused(admin.send('POST', `/recordings/${short}/sweeps`), 503, 'queue_full', /up to 3/);
  await refused(admin.send('POST', `/jobs/${cancelled.id}/retry`), 503, 'queue_full');

  assert.deepEqual((await idsOf('?active=true')).sort(), [...active].sort());
  assert.deepEqual(await idsOf('?active=false'), [cancelled.id, done.id]);
  assert.deepEqual(await idsOf('?limit=2'), [...active.reverse(), cancelled.id, done.id]);
  assert.deepEqual(await idsOf(`?recording_id=${short}`), [done.id]);
  assert.deepEqual(await admin.post('/jobs/cancel'), { cancelled: 3 });
});

test('scorers have no jobs, and an analyst changes only their own', async () => {
  const [scorer, analyst] = [await server.addUser('sam'), await server.addUser('ana', 'analyst')];
  const [theirs, own] = [await start(long, ENDLESS), await start(long, ENDLESS, analyst)];
  for (const [method, path] of [
    ['GET', '/jobs'],
    ['GET', `/jobs/${own.id}`],
    ['POST', `/recordings/${long}/sweeps`],
  ]) {
    assert.equal((await scorer.send(method, path)).status, 403);
  }
  for (const [method, below] of [
    ['POST', '/cancel'],
    ['POST', '/retry'],
    ['DELETE', ''],
  ]) {
    await refused(analyst.send(method, `/jobs/${theirs.id}${below}`), 403, 'not_your_job', /admin/);
  }
  assert.deepEqual(await analyst.post('/jobs/cancel'), { cancelled: 1 });
  assert.equal((await analyst.get(`/jobs/${theirs.id}`)).ended_at, null);
  await admin.delete(`/jobs/${own.id}`);
});

test('stops, crashes and a correction in mid-job change nothing in its result', async () => {
  const expected = withoutIds(await sweep(admin, long, MOMENT));
  const job = await start(long, MOMENT);
  const donePartsNow = () =>
    query(
      server,
      `SELECT part, takings FROM job_parts WHERE job_id = ${job.id} AND state = 'done'`,
    );
  /** Holds the job still, since it would be over in a moment. */
  async function freezeAfter(parts) {
    await jobWhen(admin, job, (now) => now.parts.done > parts);
    const workers = workersOf(server);
    for (const pid of workers) process.kill(pid, 'SIGSTOP');
    return workers;
  }

  let workers = await freezeAfter(0);
  await admin.ok('PATCH', `/recordings/${long}/channels`, { channels: [{ index: 4, bad: true }] });
  await server.stop();
  assert.ok(workers.length > 0 && !workers.some(processStatus));
  const kept = donePartsNow();
  await server.start();

  workers = await freezeAfter(kept.length);
  await server.crash();
  await eventually(() => !workers.some(processStatus));
  await server.start();

  const ended = await finished(admin, job);
  assert.equal(ended.stale, true);
  assert.ok(expected.length > 0);
  assert.deepEqual(withoutIds(ended), expected);
  const after = donePartsNow();
  for (const row of kept) assert.deepEqual(after[row.part], row);
  assert.ok(after.some(({ takings }) => takings > 1));
});

test('workers leave the signals that stop a whole service to the server', async () => {
  const job = await start(long, ENDLESS);
  const isUp = (pid) => readFileSync(`/proc/${pid}/comm`, 'utf8') === 'eegnet-job\n';
  await jobWhen(admin, job, ({ progress }) => progress > 0);
  await eventually(() => workersOf(server).filter(isUp).length === 2);
  const workers = workersOf(server);
  for (const signal of ['SIGINT', 'SIGTERM']) for (const pid of workers) process.kill(pid, signal);
  const { progress } = await admin.get(`/jobs/${job.id}`);
  await jobWhen(admin, job, (now) => now.progress > progress);
  assert.deepEqual(workersOf(server), workers);
});

test('a job whose workers keep dying fails with the cause', async () => {
  const { id } = await start(short, ENDLESS);
  const killed = new Set();
  const { failure } = await eventually(async () => {
    for (const pid of workersOf(server).filter((pid) => !killed.has(pid))) {
      process.kill(pid, 'SIGKILL');
      killed.add(pid);
    }
    const job = await admin.get(`/jobs/${id}`);
    return job.ended_at && job;
  });
  assert.equal(killed.size, 2);
  assert.equal(failure.code, 'worker_crashed');
  assert.match(failure.message, /signal 9 .* Part 1 of 1 was tried 2 times/);
});

test('a job fails while its file is missing, and a retry then finishes it', async () => {
  const blocker = await start(long, ENDLESS);
  await eventually(() => workersOf(server).length === 2);
  const job = await start(short, BRIEF);
  const [{ hash }] = query(
    server,
    `SELECT content_hash AS hash FROM recordings WHERE id = ${short}`,
  );
  const file = join(server.data, 'recordings', hash);
  renameSync(file, `${file}.away`);
  await admin.post(`/jobs/${blocker.id}/cancel`);
  const failed = await jobWhen(admin, job, ({ state }) => state === 'failed');
  assert.equal(failed.failure.code, 'recording_unreadable');
  renameSync(`${file}.away`, file);
  await admin.post(`/jobs/${job.id}/retry`);
  assert.equal((await finished(admin, job)).failure, null);
});

test('removing a recording stops its jobs and erases what they found', async () => {
  const dataset = await addDataset(admin, [spikyFile(60)]);
  const done = await sweep(admin, dataset.recordings[0]);
  const running = await begun(await start(dataset.recordings[0], ENDLESS));
  const rows = () => query(server, `SELECT 1 FROM job_events WHERE job_id = ${done.id}`).length;
  assert.ok(rows() > 0);
  await admin.delete(`/datasets/${dataset.id}`);
  await eventually(() => workersOf(server).length === 0);
  for (const { id } of [done, running])
    await refused(admin.send('GET', `/jobs/${id}`), 404, 'not_found');
  assert.equal(rows(), 0);
});

test('a worker is not started by hand', () => {
  const { status, stderr } = eegnet(['job-worker']);
  assert.equal(status, 1);
  assert.match(stderr, /started by eegnet itself/);
});
