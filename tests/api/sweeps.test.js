// The sweep as a job: starting it, its result, who may see that, and its place in a trial.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { buildEdf, sine } from '../support/edf.js';
import { BRIEF, finished, spikeTimes, spikyFile, startJobServer, sweep } from '../support/jobs.js';
import { eegnet, scratch } from '../support/program.js';
import {
  addDataset,
  addTrial,
  assertNear,
  finish,
  mark,
  openTrial,
  query,
  refused,
} from '../support/study.js';

const SECONDS = 30;

let server, admin, dataset, recording, job;
before(async () => {
  server = await startJobServer();
  ({ admin } = server);
  dataset = await addDataset(admin, [spikyFile(SECONDS), spikyFile(SECONDS)], 'secret.edf');
  [recording] = dataset.recordings;
  job = await sweep(admin, recording);
});
after(() => server.stop());

const covers = ({ start, duration }, time) => start <= time && time <= start + duration;
const enter = (trial, fields) =>
  admin.send('POST', `${trial.path}/imports`, { source: 'sweeps', ...fields });
const messagesOf = ({ faults }) => faults.map(({ message }) => message).join('\n');
const rowsOf = (bytes) =>
  `${bytes}`
    .trimEnd()
    .split('\n')
    .map((row) => row.split('\t'));

test('a sweep finds simulated spikes, each with its map and waveform', async () => {
  const { events, channels, windows, backends } = job.result;
  assert.deepEqual([job.progress, job.event_count, backends], [1, events.length, ['cpu']]);
  assert.ok(windows > 0);
  for (const time of spikeTimes(SECONDS)) {
    const event = events.find((one) => covers(one, time));
    assert.ok(event, `Nothing at ${time} s`);
    const { map, waveform, ...rest } = await admin.get(`/jobs/${job.id}/events/${event.id}`);
    assert.deepEqual(rest, event);
    assert.equal(channels[map.indexOf(Math.min(...map))].label, 'EEG T3-REF');
    assertNear(
      waveform.samples[Math.round((event.peak - waveform.start) * waveform.rate)],
      1,
      0.01,
    );
    await admin.get(`/recordings/${recording}/signal?duration=1&channel=${event.channel}`);
  }
  await refused(admin.send('GET', `/jobs/${job.id}/events/99999`), 404, 'not_found', /event/);
});

test('no body, or an empty one, means the published preset; numbers override a preset', async () => {
  const [{ name, ...published }, quick] = await admin.list('/sweep-presets');
  const settingsFor = async (body) => {
    const { id, settings } = await admin.post(`/recordings/${recording}/sweeps`, body);
    await admin.delete(`/jobs/${id}`);
    return settings;
  };
  assert.equal(name, 'published');
  for (const body of [undefined, {}]) {
    assert.deepEqual(await settingsFor(body), { ...published, preset: name, backend: 'auto' });
  }
  const own = await settingsFor({ preset: 'quick', min_score: 17.5 });
  assert.deepEqual([own.preset, own.min_score, own.overlap], [null, 17.5, quick.overlap]);
});

test('bad settings and recordings are refused before anything is queued', async () => {
  const post = (body, id = recording) => admin.send('POST', `/recordings/${id}/sweeps`, body);
  const jobs = await admin.list('/jobs');
  await refused(post({ preset: 'fast' }), 400, 'bad_field', /preset.*quick/);
  await refused(post({ backend: 'gpu' }), 400, 'bad_field', /backend/);
  await refused(post({ growth: 'much' }), 400, 'bad_field', /growth/);
  await refused(post({ overlap: 1 }), 400, 'bad_sweep', /overlap/);
  await refused(post({}, 9999), 404, 'not_found', /recording/);
  await refused(admin.send('POST', '/datasets/9999/sweeps'), 404, 'not_found', /dataset/);
  assert.deepEqual(await admin.list('/jobs'), jobs);
});

test("a dataset's sweep passes over what is swept already, and names what cannot be", async () => {
  const pulse = buildEdf({
    signals: [{ label: 'Pulse', unit: 'bpm', sample: sine(1, 5) }],
    seconds: 9,
  });
  const mixed = await addDataset(admin, [spikyFile(10), pulse, spikyFile(10)]);
  const [first, unfit] = mixed.recordings;
  const earlier = await sweep(admin, first);
  const { status, body } = await admin.send('POST', `/datasets/${mixed.id}/sweeps`, BRIEF);
  assert.deepEqual([status, body.started.length, body.existing], [201, 1, [earlier.id]]);
  const alone = await admin.send('POST', `/recordings/${unfit}/sweeps`, BRIEF);
  assert.equal(alone.status, 400);
  assert.deepEqual(body.refused, [{ recording_id: unfit, message: alone.body.error.message }]);
  const done = await finished(admin, { id: body.started[0] });
  assert.equal(done.recording.id, mixed.recordings[2]);
  const again = await admin.send('POST', `/datasets/${mixed.id}/sweeps`, BRIEF);
  assert.deepEqual([again.status, again.body.existing], [200, [earlier.id, done.id]]);
});

test('the events download as BIDS, from a score up', async () => {
  const { events } = job.result;
  const { body, headers } = await admin.send('GET', `/jobs/${job.id}/export`);
  assert.match(headers.get('content-disposition'), /"recording-\d+_sweep-\d+_events\.tsv"/);
  const [header, ...rows] = rowsOf(body);
  assert.deepEqual(header, ['onset', 'duration', 'trial_type', 'channel', 'score']);
  assert.deepEqual(
    rows.map(([onset, duration, , channel, score]) => [+onset, +duration, channel, +score]),
    events.map(({ start, duration, channel, score }) => [start, duration, channel, score]),
  );
  const best = Math.max(...events.map(({ score }) => score));
  const few = rowsOf(await admin.get(`/jobs/${job.id}/export?min_score=${best}`));
  assert.equal(few.length - 1, events.filter(({ score }) => score === best).length);
});

test('a job of several parts finds what the command finds', async () => {
  const file = join(scratch(), 'long.edf');
  writeFileSync(file, spikyFile(200));
  const [id] = (await addDataset(admin, [readFileSync(file)])).recordings;
  const done = await sweep(admin, id, { preset: 'quick', backend: 'cpu' });
  assert.ok(done.parts.total > 1 && done.event_count > 0);
  const { stdout, stderr } = eegnet(['sweep', file, '--preset', 'quick', '--backend', 'cpu']);
  assert.equal(`${await admin.get(`/jobs/${done.id}/export`)}`, stdout);
  assert.match(stderr, new RegExp(` ${done.result.windows} windows`));
});

test('whoever still has to read the recording sees nothing of its sweep', async () => {
  const [reader, analyst] = [await server.addUser('rae'), await server.addUser('ana', 'analyst')];
  const trial = await openTrial(admin, [reader, analyst], { dataset });
  assert.equal((await enter(trial, { job_ids: [job.id] })).status, 201);
  const paths = ['', '/export', `/events/${job.result.events[0].id}`].map(
    (p) => `/jobs/${job.id}${p}`,
  );
  for (const path of paths) {
    assert.equal((await reader.send('GET', path)).status, 403);
    await refused(analyst.send('GET', path), 403, 'blinded');
  }
  const [listed] = await analyst.list(`/jobs?recording_id=${recording}`);
  assert.deepEqual([listed.blinded, listed.event_count, listed.recording.name], [true, null, null]);
  for (const client of [reader, analyst]) {
    assert.deepEqual(await client.list(`${trial.path}/annotations`), []);
  }
  assert.doesNotMatch(JSON.stringify(await reader.get(trial.path)), /Sweep/);

  const looks = () =>
    query(
      server,
      `SELECT recording_id FROM audit_log WHERE user_id = ${analyst.id} AND action = 'view_job_result'`,
    );
  assert.deepEqual(looks(), []);
  await finish(analyst, trial);
  for (const path of paths) await analyst.get(path);
  assert.deepEqual(looks(), Array(3).fill({ recording_id: recording }));
});

test('sweeps enter a trial as a machine scorer, which the F report compares', async () => {
  const reader = await server.addUser('ray');
  const trial = await openTrial(admin, [reader], { dataset, mode: 'annotate_classify' });
  const { events } = job.result;
  for (const { start, duration, channel } of events) {
    await mark(reader, trial, { start, duration, channel, class: 'epileptiform' });
  }
  await finish(reader, trial);
  const fields = { scorer: 'mBSSS', classes: { spike: 'epileptiform' } };
  const { status, body } = await enter(trial, fields);
  assert.equal(status, 201);
  assert.match(messagesOf(body), /no finished sweep of 1 of the 2 recordings/);
  const [{ kind, format, recordings, marks }] = await admin.list(`${trial.path}/imports`);
  assert.deepEqual([kind, format, recordings, marks], ['machine', 'sweeps', 1, events.length]);
  const { pairs } = await admin.get(`${trial.path}/reports/f-score`);
  assert.deepEqual(
    pairs.map(({ a, b, f }) => [a, b, f.value]),
    [['mBSSS', 'ray', 1]],
  );

  await refused(enter(trial, fields), 409, 'already_imported');
  const other = await sweep(admin, dataset.recordings[1], { ...BRIEF, overlap: 0.25 });
  const none = await enter(trial, { ...fields, replace: true, min_score: 1e9 });
  assert.deepEqual([none.body.marks, none.body.scorers[0].recordings], [0, 2]);
  assert.match(messagesOf(none.body), /not all have the same settings/);

  await enter(trial, { ...fields, job_ids: [other.id] });
  await admin.delete(`/jobs/${other.id}`);
  assert.equal((await admin.list(`${trial.path}/imports`))[0].marks, other.event_count);
  const holders = await admin.list(`/trials?recording_id=${recording}`);
  assert.ok(holders.some(({ id }) => id === trial.id));
  assert.deepEqual(await admin.list('/trials?recording_id=9999'), []);
});

test('a trial refuses sweeps that do not fit it', async () => {
  const trial = await addTrial(admin, [], { files: [spikyFile(10)] });
  await refused(enter(trial), 400, 'bad_marks', /None of this trial's recordings/);
  await refused(enter(trial, { job_ids: [job.id] }), 400, 'bad_marks', /not in this trial/);
  await refused(enter(trial, { job_ids: [9999] }), 404, 'not_found', /job/);
  const twice = [await sweep(admin, trial.recordings[0]), await sweep(admin, trial.recordings[0])];
  await refused(enter(trial, { job_ids: twice.map(({ id }) => id) }), 400, 'bad_marks', /same/);
  await refused(enter(trial, { read: 'all' }), 400, 'bad_field', /'read'/);
});

test('after a correction a sweep is stale, and its events stay on their signals', async () => {
  const trial = await addTrial(admin, [], { files: [spikyFile(SECONDS)] });
  const [id] = trial.recordings;
  const samplesOf = async ({ result: { events } }) => {
    const { channel } = events.find((event) => covers(event, spikeTimes(SECONDS)[0]));
    const { channels } = await admin.get(`/recordings/${id}/signal?duration=1&channel=${channel}`);
    return { channel, samples: channels[0].samples };
  };
  const swept = await sweep(admin, id);
  const earlier = await samplesOf(swept);
  const labels = ['Fp2', 'F4', 'C4', 'P4'].map((label, index) => ({
    index,
    label: `EEG ${label}-REF`,
  }));
  await admin.ok('PATCH', `/recordings/${id}/channels`, { channels: labels });
  const stale = await admin.get(`/jobs/${swept.id}`);
  const now = await samplesOf(stale);
  assert.deepEqual([swept.stale, stale.stale], [false, true]);
  assert.notEqual(now.channel, earlier.channel);
  assert.deepEqual(now.samples, earlier.samples);
  await refused(enter(trial), 400, 'bad_marks', /corrected.*Sweep it again/);

  const fresh = await sweep(admin, id);
  assert.deepEqual([fresh.stale, fresh.result.channels[2].label], [false, 'EEG C4-REF']);
  assert.equal((await enter(trial)).status, 201);
});
