import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync, renameSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildEdf, scalpSignals, sine } from '../support/edf.js';
import { needsSharedData, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import { assertNear, clip, filesUnder, query, refused } from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const dataset = await admin.post('/datasets', { name: 'Uploads' });
const uploads = `/datasets/${dataset.id}/recordings`;
const upload = (bytes, name = 'clip.edf') => admin.post(`${uploads}?name=${name}`, bytes);
const signal = async (id, search) =>
  (await admin.get(`/recordings/${id}/signal?${search}`)).channels;
const incoming = () => readdirSync(join(server.data, 'incoming'));

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1000, `never true: ${condition}`);
    await sleep(10);
  }
}

for (const format of ['EDF', 'EDF+C', 'BDF', 'BDF+C']) {
  test(`${format} comes back as it went in`, async () => {
    const answer = await admin.send('POST', uploads, buildEdf({ format }));
    const { id, duration, channels, gaps, warnings } = answer.body;
    assert.deepEqual([answer.status, duration, gaps, warnings], [201, 10, [], []]);
    const { label, electrode, rate, unit } = channels[7];
    assert.deepEqual([label, electrode, rate, unit], ['EEG T3-REF', 'T7', 256, 'uV']);
    const [{ samples }] = await signal(id, 'index=7&start=2&duration=1');
    assert.equal(samples.length, 256);
    samples.forEach((value, i) => assertNear(value, sine(9, 20)(2 + i / 256), 0.051));
  });
}

test('the same file again is the same recording, in any dataset', async () => {
  const file = clip({
    annotations: [
      { start: 1, text: 'twice' },
      { start: 1, text: 'twice' },
    ],
  });
  const { id } = await upload(file);
  const other = await admin.post('/datasets', { name: 'Other' });
  for (const path of [uploads, `/datasets/${other.id}/recordings?name=copy.edf`]) {
    const again = await admin.send('POST', path, file);
    assert.deepEqual([again.status, again.body.id], [200, id]);
  }
  assert.equal((await admin.list(uploads)).filter((row) => row.id === id).length, 1);
  const listed = await admin.list(`/datasets/${other.id}/recordings`);
  assert.deepEqual(
    listed.map((row) => [row.id, row.name, row.duration, row.simulated]),
    [[id, 'copy.edf', 20, false]],
  );
  assert.equal((await admin.list(`/recordings/${id}/events`)).length, 2);
});

test('the same samples under another age say so', async () => {
  const bornIn = (year) =>
    buildEdf({
      seconds: 3,
      patient: `X F 02-MAY-${year} X`,
      recording: 'Startdate 03-AUG-2019 X X X',
      date: '03.08.19',
    });
  const unknown = await upload(buildEdf({ seconds: 3 }));
  const [first, second] = [await upload(bornIn(1969)), await upload(bornIn(1999))];
  assert.deepEqual(
    [unknown.age_months, first.id, first.age_months, first.warnings],
    [null, unknown.id, 600, []],
  );
  assert.deepEqual([second.id, second.age_months], [first.id, 600]);
  assert.match(second.warnings[0], /another age/);
});

test('what identifies a patient never reaches the disk or the log', async () => {
  const file = clip({
    patient: 'CODE4711 F 02-MAY-1951 Telltale_Name',
    recording: 'Startdate 03-AUG-2019 STUDY815 Telltale_Technician X',
    date: '03.08.19',
    time: '14.27.53',
    annotations: [{ start: 2.5, duration: 1, text: 'Telltale remark' }],
  });
  const { id, age_months, name } = await upload(file, 'Telltale_file.edf');
  assert.deepEqual([age_months, name], [68 * 12, 'Telltale_file.edf']);
  assert.deepEqual(await admin.list(`/recordings/${id}/events`), [
    { start: 2.5, duration: 1, text: 'Telltale remark' },
  ]);
  const gone =
    /CODE4711|02-MAY-1951|Telltale_Name|03-AUG-2019|STUDY815|Technician|03\.08\.19|14\.27\.53/;
  for (const { path, bytes } of filesUnder(server.data)) {
    assert.doesNotMatch(
      bytes.toString('latin1'),
      path.includes('eegnet.db') ? gone : RegExp(`${gone.source}|Telltale`),
      path,
    );
  }
  assert.doesNotMatch(server.output, /Telltale/);
});

test('a bad upload is refused, names the cause and leaves nothing', async () => {
  const before = await admin.list(uploads);
  const files = readdirSync(join(server.data, 'recordings'));
  const send = (bytes) => admin.send('POST', uploads, bytes);
  await refused(send(Buffer.from('%PDF-1.7 '.repeat(400000))), 400, 'not_edf', /EDF/);
  await refused(send(Buffer.alloc(0)), 400, 'not_edf', /empty/);
  await refused(send(clip().subarray(0, 1000)), 400, 'bad_edf', /header/);
  await refused(send(clip({ header: { recordSeconds: 'soon' } })), 400, 'bad_edf', /soon/);
  await refused(
    send(buildEdf({ signals: [], annotations: [{ start: 1, text: 'x' }] })),
    400,
    'no_signals',
  );
  await refused(
    admin.send('POST', '/datasets/999/recordings', clip()),
    404,
    'not_found',
    /dataset/,
  );
  await refused(
    admin.send('POST', '/datasets/999/recordings', Buffer.alloc(50e6)),
    404,
    'not_found',
  );
  await until(() => incoming().length === 0);
  assert.deepEqual(await admin.list(uploads), before);
  assert.deepEqual(readdirSync(join(server.data, 'recordings')), files);
});

test('an upload streams to disk, and one that breaks off is removed', async () => {
  const file = buildEdf({ seconds: 400 });
  const start = () =>
    request(`${server.url}/api/v1${uploads}`, { method: 'POST', headers: admin.headers });
  const broken = start().on('error', () => {});
  broken.write(file.subarray(0, 3e6));
  await until(() => filesUnder(join(server.data, 'incoming'))[0]?.bytes.length > 5e5);
  broken.destroy();
  await until(() => incoming().length === 0);

  const chunked = start();
  for (let at = 0; at < file.length; at += 70001) chunked.write(file.subarray(at, at + 70001));
  const [response] = await once(chunked.end(), 'response');
  response.resume();
  assert.equal(response.statusCode, 201);
  assert.equal((await admin.send('POST', uploads, file)).status, 200);
});

test('channels derive by old or new names, and come back as sent', async () => {
  const { id } = await upload(buildEdf({ seconds: 4 }));
  const search = 'channel=f7-t3&index=2&channel=F7-T7&channel=F7-AVG&start=3.5&duration=10';
  const [old, stored, modern, average] = await signal(id, search);
  assert.deepEqual([old.label, stored.label, modern.label], ['f7-t3', 'EEG F7-REF', 'F7-T7']);
  assert.deepEqual([old.start, old.samples.length], [3.5, 128]);
  assert.deepEqual(old.samples, modern.samples);
  old.samples.forEach((value, i) => {
    const sites = scalpSignals().map(({ sample }) => sample(3.5 + i / 256));
    assertNear(value, sites[2] - sites[7], 0.11);
    assertNear(average.samples[i], sites[2] - sites.reduce((a, b) => a + b) / 19, 0.11);
  });
});

test('a window from one sample to another holds exactly those between', async () => {
  const rates = [256, 2048, 300];
  const signals = rates.map((rate) => ({ label: `at ${rate}`, rate, sample: (t) => t * rate }));
  const { id } = await upload(buildEdf({ signals, seconds: 1 }));
  for (const [index, rate] of rates.entries()) {
    for (let first = 0; first < 9; first++) {
      for (const count of [1, 2, 3, 5]) {
        const [{ samples }] = await signal(
          id,
          `index=${index}&start=${first / rate}&duration=${count / rate}`,
        );
        const wanted = Array.from({ length: count }, (_, i) => first + i);
        assert.deepEqual(
          samples.map((value) => Math.round(value) + 0),
          wanted,
          `${rate} Hz`,
        );
      }
    }
  }
});

test('binary samples equal the JSON ones, with NaN for null in a gap', async () => {
  const signals = [
    { label: 'Cz', rate: 10, sample: (t) => t },
    { label: 'EKG1', rate: 3, unit: 'mV', sample: () => 2 },
  ];
  const { id, gaps, duration } = await upload(
    buildEdf({ format: 'EDF+D', signals, starts: [0, 1, 4] }),
  );
  assert.deepEqual([duration, gaps], [5, [{ start: 2, duration: 2 }]]);
  const channels = await signal(id, 'start=1.9&duration=2.2');
  assert.deepEqual(channels[1].samples, [...Array(6).fill(null), 2000]);
  const accept = { Accept: 'application/octet-stream' };
  const { body } = await admin.send(
    'GET',
    `/recordings/${id}/signal?start=1.9&duration=2.2`,
    undefined,
    accept,
  );
  const floats = 4 + body.readUInt32LE(0);
  const heads = JSON.parse(body.subarray(4, floats)).channels;
  assert.deepEqual(
    heads.map((head, i) => ({ ...head, samples: channels[i].samples })),
    channels,
  );
  const expected = Float32Array.from(
    channels.flatMap((c) => c.samples),
    (value) => value ?? NaN,
  );
  assert.deepEqual([...new Float32Array(Uint8Array.from(body).buffer, floats)], [...expected]);
});

test('bad requests for samples name the cause', async () => {
  const { id } = await upload(clip());
  const get = (search) => admin.send('GET', `/recordings/${id}/signal?${search}`);
  await refused(get('channel=F7-Q9'), 400, 'unknown_channel', /Q9/);
  await refused(get('channel=%FF'), 400, 'bad_field', /UTF-8/);
  await refused(get('index=20'), 400, 'unknown_channel', /20/);
  await refused(get('start=soon'), 400, 'bad_field', /start/);
  await refused(get('start=-1'), 400, 'bad_field', /start/);
  await refused(get('start=21'), 400, 'outside_recording', /20 s/);
  await refused(get('channel=F7-AVG&'.repeat(170)), 413, 'too_many_samples', /16000000/);
});

test('both back ends and both estimators unmix planted sources', async () => {
  // Independent from sample to sample, which the published estimator assumes.
  const uniform = (name, t) =>
    createHash('sha256').update(`${name} ${t}`).digest().readUInt32LE() / 2 ** 32;
  const sources = [
    (t) => 20 * Math.log(uniform('rise', t) / uniform('fall', t)),
    (t) => 100 * uniform('flat', t),
    (t) => -30 * Math.log(uniform('skewed', t)),
  ];
  const mixing = [
    [1, 0.6, -0.3],
    [0.4, -1, 0.5],
    [-0.7, 0.3, 1],
  ];
  const signals = ['C3', 'Cz', 'C4'].map((label, c) => ({
    label,
    sample: (t) => sources.reduce((sum, source, s) => sum + mixing[c][s] * source(t), 0),
  }));
  const { id } = await upload(buildEdf({ signals }));
  for (const backend of ['cpu', 'opencl']) {
    for (const estimator of ['all_pairs', 'neighbours']) {
      const result = await admin.post(`/recordings/${id}/ica`, {
        start: 0,
        duration: 10,
        backend,
        estimator,
        filter: false,
      });
      assert.deepEqual([result.backend, result.estimator], [backend, estimator]);
      const found = result.unmixing.map((row) => {
        const gains = [0, 1, 2].map((s) =>
          Math.abs(row.reduce((sum, w, c) => sum + w * mixing[c][s], 0)),
        );
        assert.ok(
          Math.max(...gains) / Math.hypot(...gains) > 0.98,
          `${backend} ${estimator}: ${gains}`,
        );
        return gains.indexOf(Math.max(...gains));
      });
      assert.deepEqual(found.sort(), [0, 1, 2]);
    }
  }
  await refused(
    admin.send('POST', `/recordings/${id}/ica`, { start: 0, duration: 1, backend: 'gpu' }),
    400,
    'bad_field',
    /opencl/,
  );
});

test('a missing file is named, the rest works, and uploading it again mends it', async () => {
  const file = clip();
  const [lost, kept] = [await upload(file), await upload(clip())];
  const [{ content_hash }] = query(
    server,
    `SELECT content_hash FROM recordings WHERE id = ${lost.id}`,
  );
  renameSync(join(server.data, 'recordings', content_hash), join(server.data, '..', 'moved'));
  await refused(
    admin.send('GET', `/recordings/${lost.id}`),
    500,
    'recording_unreadable',
    RegExp(`recording ${lost.id} `),
  );
  await admin.get(`/recordings/${kept.id}`);
  assert.equal((await upload(file)).id, lost.id);
});

test(
  'every public format file gives its expected samples and events',
  needsSharedData,
  async () => {
    const expected = JSON.parse(readFileSync(sharedData('formats', 'expected.json')));
    for (const [name, want] of Object.entries(expected)) {
      const answer = await admin.send('POST', uploads, readFileSync(sharedData('formats', name)));
      assert.equal(answer.status < 300, want.signals > 0, name);
      if (!want.signals) continue;
      assert.deepEqual([answer.body.duration, answer.body.gaps], [want.duration, want.gaps], name);
      assert.equal(
        (await admin.list(`/recordings/${answer.body.id}/events`)).length,
        want.events,
        name,
      );
      for (const { index, first } of want.samples) {
        const [{ samples }] = await signal(answer.body.id, `index=${index}&duration=5`);
        first.forEach((value, i) => assertNear(samples[i], value, Math.abs(value) * 2e-6 + 1e-6));
      }
    }
  },
);
