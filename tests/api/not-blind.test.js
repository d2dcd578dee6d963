// Readers who knew answers beforehand, and what else a methods paragraph owes to other features.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { startServer } from '../support/server.js';
import { importMarks } from '../support/simulated-study.js';
import { addTrial, finish, mark, markBody, openTrial, refused } from '../support/study.js';
import { plantedGold, trainingTrial } from '../support/training.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const [ann, bob] = await Promise.all([server.addUser('reader1'), server.addUser('reader2')]);

const study = (trial, query = '') => admin.get(`${trial.path}/reports/study?resamples=0${query}`);
const warnings = async (trial) => (await admin.get(trial.path)).warnings.join();

async function classifyAll(user, trial) {
  const items = await user.list(`${trial.path}/items`);
  for (const { id } of items)
    await user.put(`${trial.path}/items/${id}/classification`, { class: 'normal' });
  return items;
}

test('training on the recordings counts only if it came before the reading', async () => {
  const gold = await plantedGold(admin, { clips: 1, events: 3 });
  const training = await trainingTrial(admin, gold, 'classify', [ann, bob]);
  const train = async (user) => {
    const [{ id }] = await classifyAll(user, training);
    await user.post(`${training.path}/items/${id}/feedback`);
  };
  await train(ann);
  const fields = {
    dataset: gold.source.dataset,
    mode: 'classify_recording',
    classes: ['normal', 'abnormal'],
  };
  const trial = await addTrial(admin, [ann, bob], fields);
  assert.match(await warnings(trial), /^reader1 has seen a panel's answers/);
  await admin.post(`${trial.path}/open`);
  for (const user of [ann, bob]) await classifyAll(user, trial);
  await train(bob);
  assert.doesNotMatch(await warnings(trial), /reader2/);
  assert.equal(await warnings(training), '');
  const { methods, cautions, kappa } = await study(trial);
  for (const text of [methods, cautions.join(), kappa.cautions.join()])
    assert.match(text, /1 of the readers had seen a panel's answers/);
  assert.doesNotMatch((await study(trial, `&scorers=${bob.id}`)).methods, /not blind/);
});

test('staff who join after a look at the answers are not blind, and leavers are counted', async () => {
  const read = async (user, trial) => {
    await mark(user, trial);
    await finish(user, trial);
  };
  for (const early of [true, false]) {
    const trial = await openTrial(admin, [ann]);
    if (early) await study(trial);
    await read(ann, trial);
    if (!early) await study(trial);
    await admin.put(`${trial.path}/scorers/${admin.id}`);
    assert.equal(/admin has seen this trial's results/.test(await warnings(trial)), !early);
    await read(admin, trial);
    await admin.delete(`${trial.path}/scorers/${ann.id}?hand_over=true`);
    await study(trial);
    await admin.ok('PATCH', `/recordings/${trial.recordings[0]}/channels`, {
      channels: [{ index: 2, label: 'F9' }],
    });
    const { methods } = await study(trial);
    assert.equal(/1 of the readers had seen the other readers' answers/.test(methods), !early);
    assert.match(methods, /1 reader left the trial/);
  }
});

test("a look at a classify trial's events makes a finished reader's marks final", async () => {
  const analyst = await server.addUser('analyst1', 'analyst');
  for (const look of ['report', 'gold']) {
    const marking = await openTrial(admin, [ann, analyst]);
    await mark(ann, marking);
    for (const user of [ann, analyst]) await finish(user, marking);
    const { id } = await admin.post(`${marking.path}/clusterings`, { min_scorers: 1 });
    const trial = await openTrial(admin, [bob], { clustering_id: id });
    await classifyAll(bob, trial);
    const gold = await admin.post(`${trial.path}/gold-standards`, { name: look });
    await analyst.get(
      look === 'gold' ? `/gold-standards/${gold.id}` : `${trial.path}/reports/items`,
    );
    const done = `${marking.path}/recordings/${marking.recordings[0]}/done`;
    await refused(analyst.send('DELETE', done), 409, 'unblinded');
  }
});

test("the methods give the marking trial's display limits", async () => {
  const marking = await openTrial(admin, [ann], { display_limits: { hff: [35] } });
  await mark(ann, marking);
  await finish(ann, marking);
  const { id } = await admin.post(`${marking.path}/clusterings`, { min_scorers: 1 });
  const { methods } = await study(await openTrial(admin, [bob], { clustering_id: id }));
  assert.match(
    methods,
    /could choose montage.*while marking was limited to: high-frequency filter 35 Hz\./,
  );
});

test("the order of an import's rows does not choose a centre", async () => {
  const centres = [];
  for (const channels of [
    ['F7-T3', 'F7-T5'],
    ['F7-T5', 'F7-T3'],
  ]) {
    const trial = await addTrial(admin, []);
    await importMarks(
      admin,
      trial,
      channels.map((channel, i) => markBody(trial, { channel, scorer: `imported${i}` })),
    );
    await admin.post(`${trial.path}/open`);
    const { clusters } = await admin.post(`${trial.path}/clusterings`);
    const marks = await admin.list(`${trial.path}/annotations`);
    centres.push(clusters.map(({ centre }) => marks.find(({ id }) => id === centre).channel));
  }
  assert.equal(centres[0].length, 1);
  assert.deepEqual(centres[0], centres[1]);
});

test('the F report cautions of a reader who saw the marks before joining', async () => {
  const trial = await openTrial(admin, [bob]);
  const cautions = async () => (await admin.get(`${trial.path}/reports/f-score`)).cautions;
  await mark(bob, trial);
  await finish(bob, trial);
  const analyst = await server.addUser('analyst9', 'analyst');
  await analyst.list(`${trial.path}/annotations`);
  assert.deepEqual(await cautions(), []);
  await admin.put(`${trial.path}/scorers/${analyst.id}`);
  await mark(analyst, trial);
  await finish(analyst, trial);
  assert.match((await cautions()).join(), /1 of the readers had seen the other readers' answers/);
});
