import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { root } from '../support/program.js';
import { Client, startServer } from '../support/server.js';
import {
  addDataset,
  addTrial,
  clip,
  finish,
  mark,
  openTrial,
  query,
  refused,
} from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [reader, other] = [await server.addUser('reader1'), await server.addUser('Telltale-reader')];

/** An open trial whose files and other scorer carry telltale text. */
async function plantedTrial(scorers, fields) {
  const file = clip({ annotations: [{ start: 1, text: 'Telltale spike' }] });
  const dataset = await addDataset(admin, [file], 'Telltale.edf');
  const trial = await openTrial(admin, [other, ...scorers], { dataset, ...fields });
  return { ...trial, theirs: await mark(other, trial, { note: 'Telltale note' }) };
}

const description = JSON.parse(readFileSync(join(root, 'schema', 'openapi.json')));

/** Every described operation that needs a sign-in, aimed at this trial's things. */
function operations(trial, clusteringId = 1) {
  const ids = {
    trials: trial.id,
    recordings: trial.recordings[0],
    datasets: trial.dataset.id,
    clusterings: clusteringId,
  };
  return Object.entries(description.paths).flatMap(([pattern, methods]) =>
    Object.entries(methods)
      .filter(([method, operation]) => method !== 'parameters' && !operation.security)
      .map(([method, { description }]) => ({
        method: method.toUpperCase(),
        who: /^Who: ([^.]*)/.exec(description)[1],
        path: pattern
          .replace('/api/v1', '')
          .replace('{uuid}', randomUUID())
          .replace(/(\w+)\/\{\w+\}/g, (_, kind) => `${kind}/${ids[kind] ?? 999}`),
      })),
  );
}

test('each route lets in no role that its description does not name', async () => {
  const trial = await plantedTrial([]);
  const [analyst, worker] = [
    await server.addUser('analyst1', 'analyst'),
    await server.addUser('worker1', 'worker'),
  ];
  const all = operations(trial);
  assert.ok(all.length > 30);
  for (const { method, path, who } of all) {
    const statusOf = async (client) => (await client.send(method, path)).status;
    assert.equal(await statusOf(new Client(server)), 401, `${method} ${path}`);
    if (who === 'anyone signed in' || who === 'its owner') continue;
    assert.equal(await statusOf(worker), 403, `${method} ${path}`);
    if (!who.includes('scorers')) assert.equal(await statusOf(other), 403, `${method} ${path}`);
    if (who === 'administrators') assert.equal(await statusOf(analyst), 403, `${method} ${path}`);
  }
});

test("nothing sent to a scorer holds another's marks, a file's name or its annotations", async () => {
  const trial = await plantedTrial([reader]);
  await mark(reader, trial);
  await finish(reader, trial);
  const clustering = await admin.post(`${trial.path}/clusterings`);
  const classifying = await openTrial(admin, [reader, other], {
    clustering_id: clustering.id,
    repeat_fraction: 1,
  });
  const paths = [trial, { ...trial, id: classifying.id }]
    .flatMap((each) => operations(each, clustering.id))
    .filter(({ method }) => method === 'GET')
    .flatMap(({ path }) => [path, `${path}?format=csv&mine=false&scorer_id=${other.id}`]);
  const sent = async (client) => {
    const answers = await Promise.all(paths.map((path) => client.send('GET', path)));
    return answers.map(({ body }) => (Buffer.isBuffer(body) ? body : JSON.stringify(body))).join();
  };
  const [toAdmin, toReader] = [await sent(admin), await sent(reader)];
  for (const secret of [
    'Telltale.edf',
    'Telltale spike',
    'Telltale note',
    'Telltale-reader',
    trial.theirs,
    'repeat',
  ]) {
    assert.ok(toAdmin.includes(secret), `the search cannot find ${secret}`);
    assert.ok(!toReader.includes(secret), secret);
  }
});

test('a scorer reaches only the recordings of an open trial of theirs', async () => {
  const [own, foreign] = [await addTrial(admin, [reader]), await plantedTrial([])];
  const statuses = (trial) => {
    const path = `/recordings/${trial.recordings[0]}`;
    const requests = [
      ['GET', path],
      ['GET', `${path}/signal?duration=1`],
      ['POST', `${path}/ica`, { start: 0, duration: 5 }],
    ];
    return Promise.all(requests.map(async (request) => (await reader.send(...request)).status));
  };
  assert.deepEqual(await statuses(own), [404, 404, 404]);
  await admin.post(`${own.path}/open`);
  assert.deepEqual(await statuses(own), [200, 200, 200]);
  await admin.post(`${own.path}/close`);
  assert.deepEqual(await statuses(own), [404, 404, 404]);
  assert.deepEqual(await statuses(foreign), [404, 404, 404]);
  for (const tail of ['', '/annotations', '/recordings', '/items']) {
    const { body } = await reader.send('GET', foreign.path + tail);
    assert.deepEqual(
      body,
      await refused(reader.send('GET', `/trials/9999${tail}`), 404, 'not_found'),
    );
  }
  assert.ok(!(await reader.list('/trials')).some(({ id }) => id === foreign.id));
});

test('an investigator who reads is blind until they have finished, and looks are logged', async () => {
  const lead = await server.addUser('investigator', 'admin');
  const trial = await plantedTrial([lead], { mode: 'annotate_classify' });
  const earlier = await openTrial(admin, [other], { dataset: trial.dataset });
  const unrelated = await plantedTrial([]);
  const clustering = await admin.post(`${trial.path}/clusterings`);
  const own = await mark(lead, trial);
  const withheld = [
    ['GET', `${trial.path}/reports/f-score`],
    ['GET', `${trial.path}/reports/kappa`],
    ['POST', `${trial.path}/clusterings`],
    ['GET', `${trial.path}/clusterings`],
    ['GET', `/clusterings/${clustering.id}`],
    ['GET', `/recordings/${trial.recordings[0]}/events`],
    ['GET', `${earlier.path}/annotations`],
    ['GET', `${earlier.path}/reports/f-score`],
  ];
  const marks = async (search = '') =>
    (await lead.list(`${trial.path}/annotations${search}`)).map(({ id }) => id);
  const name = async () => (await lead.list(`/datasets/${trial.dataset.id}/recordings`))[0].name;
  const looks = () =>
    query(server, `SELECT action FROM audit_log WHERE user_id = ${lead.id}`).map(
      (row) => row.action,
    );

  for (const request of withheld) await refused(lead.send(...request), 403, 'blinded', /finished/);
  assert.deepEqual(
    [await marks(), await name(), (await lead.get(trial.path)).blinded, looks()],
    [[own], null, true, []],
  );
  assert.equal((await lead.list(`${unrelated.path}/annotations`)).length, 1);

  await finish(lead, trial);
  for (const request of withheld) await lead.ok(...request);
  assert.deepEqual(
    [await marks(), await marks('?mine=true'), await name()],
    [[trial.theirs, own], [own], 'Telltale.edf'],
  );
  assert.deepEqual(
    [...new Set(looks())],
    ['view_annotations', 'view_f_score', 'view_kappa', 'cluster', 'view_clustering', 'view_events'],
  );
});

test('an investigator cannot change their answers after seeing the results', async () => {
  const lead = await server.addUser('investigator2', 'analyst');
  const trial = await plantedTrial([lead]);
  await finish(lead, trial);
  const own = await mark(lead, trial);
  await lead.get(`${trial.path}/reports/f-score`);
  assert.equal((await lead.get(trial.path)).unblinded, true);
  await refused(lead.send('DELETE', `${trial.path}/annotations/${own}`), 409, 'unblinded');
  await refused(
    lead.send('DELETE', `${trial.path}/recordings/${trial.recordings[0]}/done`),
    409,
    'unblinded',
  );
  await mark(other, trial);
});

test("the administrator is warned when items would show others' marks to one still marking", async () => {
  const trial = await plantedTrial([reader]);
  await finish(other, trial);
  const { id } = await admin.post(`${trial.path}/clusterings`, { min_scorers: 1 });
  const classifying = await addTrial(admin, [reader, other], { clustering_id: id });
  assert.deepEqual(
    classifying.warnings.map((text) => text.split(' ')[0]),
    ['reader1'],
  );
  await admin.post(`${trial.path}/close`);
  assert.deepEqual((await admin.get(classifying.path)).warnings, []);
});

test('staff who do not score in a trial cannot answer in it', async () => {
  const trial = await plantedTrial([]);
  await refused(
    admin.send('PUT', `${trial.path}/recordings/${trial.recordings[0]}/done`),
    403,
    'not_a_scorer',
  );
});

/** A described recording in one dataset, and a clip of it in another. */
async function plantedFamily(patient) {
  const file = clip({ annotations: [{ start: 1, text: 'Telltale spike' }] });
  const [whole, clips] = [
    await addDataset(admin, [file], 'Telltale.edf'),
    await addDataset(admin, []),
  ];
  const details = { patient, age: 7, state: 'asleep', labels: { Telltale: 'Telltale' } };
  await admin.ok('PATCH', `/recordings/${whole.recordings[0]}`, details);
  const span = { start: 1, duration: 5, dataset_id: clips.id };
  clips.recordings.push((await admin.post(`/recordings/${whole.recordings[0]}/clips`, span)).id);
  return [whole, clips];
}

test('a scorer sees the age and state unless a trial hides them, and no other detail', async () => {
  const [whole, clips] = await plantedFamily('Telltale-1');
  const trial = await openTrial(admin, [reader], { dataset: clips });
  const path = `/recordings/${clips.recordings[0]}`;
  const seen = await reader.get(path);
  assert.deepEqual(
    [seen.age_months, seen.state, seen.parent_id, seen.parent_offset],
    [84, 'asleep', null, null],
  );
  assert.doesNotMatch(
    JSON.stringify([seen, await reader.list(`${trial.path}/recordings`)]),
    /Telltale/,
  );
  await refused(reader.send('GET', `/recordings/${whole.recordings[0]}`), 404, 'not_found');
  await openTrial(admin, [reader], { dataset: whole, hide_age_and_state: true });
  const hidden = await reader.get(path);
  assert.deepEqual([hidden.age_months, hidden.state], [null, null]);
});

for (const [index, what] of [
  'a recording is blind to its clips',
  'a clip is blind to its parent',
].entries()) {
  test(`an investigator who reads ${what}`, async () => {
    const investigator = await server.addUser(`investigator-of-${index}`, 'admin');
    const patient = `Telltale-family-${index}`;
    const family = await plantedFamily(patient);
    const [own, kin] = [family[index], family[1 - index]];
    const theirs = await openTrial(admin, [other], { dataset: kin });
    const trial = await openTrial(admin, [investigator], {
      dataset: own,
      hide_age_and_state: true,
    });
    const [recording, dataset] = [`/recordings/${kin.recordings[0]}`, `/datasets/${kin.id}`];
    const views = async () => [
      await investigator.get(recording),
      ...(await investigator.list(`${dataset}/recordings`)),
    ];
    const listsPatient = async () =>
      (await investigator.list('/patients')).some(({ code }) => code === patient);
    for (const view of await views()) {
      assert.doesNotMatch(JSON.stringify(view), /Telltale|asleep/);
      assert.deepEqual([view.blind, view.age_months, view.parent_id], [true, null, null]);
    }
    assert.ok(!(await listsPatient()));
    const requests = [
      ['GET', `${recording}/events`],
      ['GET', `${dataset}/texts`],
      ['GET', `${theirs.path}/annotations`],
      ['PATCH', recording, { state: 'awake' }],
      ['POST', `${dataset}/details?preview=true`, 'file,state\nTelltale.edf,awake\n'],
      ['POST', `${dataset}/erase`, { texts: ['A guess'] }],
      ['POST', `${recording}/erase`, { texts: ['A guess'] }],
      ['POST', `${recording}/events`, 'onset\tduration\ttrial_type\n1\t0\tA guess\n'],
    ];
    for (const request of requests) await refused(investigator.send(...request), 403, 'blinded');

    await finish(investigator, trial);
    for (const view of await views())
      assert.deepEqual([view.patient, view.age_months], [patient, 84]);
    assert.ok(await listsPatient());
    for (const request of requests) await investigator.ok(...request);
  });
}
