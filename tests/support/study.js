// Steps of a study that many API tests share.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildEdf, scalpSignals, sine } from './edf.js';

let clips = 0;

/** A file unlike any other from here. Only F7 moves in the analysis band (5 Hz), so F7-T3 and F7-T5
 * correlate at 1, Fp1-F7 with them at -1, and channels without F7 are flat. */
export function clip(options = {}) {
  const signals = scalpSignals({ sample: () => 0 });
  signals[2].sample = sine(5, 50);
  const serial = ++clips;
  signals.push({ label: 'Serial', unit: '', rate: 1, sample: () => serial });
  return buildEdf({ signals, seconds: 20, ...options });
}

/** A dataset of these files, with `recordings`: their ids. */
export async function addDataset(admin, files, name = 'clip.edf') {
  const dataset = await admin.post('/datasets', { name: 'Clips' });
  const path = `/datasets/${dataset.id}/recordings?name=${encodeURIComponent(name)}`;
  dataset.recordings = [];
  for (const file of files) dataset.recordings.push((await admin.post(path, file)).id);
  return dataset;
}

/** A draft, with `path` and `recordings`. Unless told, it is for marking one new clip. */
export async function addTrial(admin, scorers, { files, dataset, ...fields } = {}) {
  if (!fields.clustering_id) dataset ??= await addDataset(admin, files ?? [clip()]);
  const trial = await admin.post('/trials', {
    name: 'Trial',
    mode: fields.clustering_id ? 'classify' : 'annotate',
    dataset_ids: dataset && [dataset.id],
    scorer_ids: scorers.map((scorer) => scorer.id),
    ...fields,
  });
  return { ...trial, path: `/trials/${trial.id}`, dataset, recordings: dataset?.recordings };
}

export async function openTrial(admin, scorers, options) {
  const trial = await addTrial(admin, scorers, options);
  await admin.post(`${trial.path}/open`);
  return trial;
}

/** The body of a good mark on the trial's first recording. */
export const markBody = (trial, fields) => ({
  recording_id: trial.recordings[0],
  start: 1,
  duration: 0.4,
  channel: 'F7-T3',
  ...fields,
});

/** Gives the new mark's UUID. */
export async function mark(scorer, trial, fields) {
  return (await scorer.put(`${trial.path}/annotations/${randomUUID()}`, markBody(trial, fields)))
    .id;
}

export async function finish(scorer, trial, recordings = trial.recordings) {
  for (const id of recordings) await scorer.put(`${trial.path}/recordings/${id}/done`);
}

/** Rows straight from the database, for what no route shows. */
export function query(server, sql) {
  const args = ['-readonly', '-json', join(server.data, 'eegnet.db'), sql];
  return JSON.parse(execFileSync('sqlite3', args, { encoding: 'utf8' }) || '[]');
}

/** Every file under the folder, as {path, bytes}. */
export function filesUnder(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    return entry.isDirectory() ? filesUnder(path) : [{ path, bytes: readFileSync(path) }];
  });
}

/** The pending answer must be this error, with a message that matches `cause`. */
export async function refused(pending, status, code, cause = /./) {
  const answer = await pending;
  assert.deepEqual(
    [answer.status, answer.body.error?.code],
    [status, code],
    answer.body.error?.message,
  );
  assert.match(answer.body.error.message, cause);
  return answer.body;
}

export function assertNear(actual, expected, tolerance = 1e-9) {
  const near = typeof actual === 'number' && Math.abs(actual - expected) <= tolerance;
  assert.ok(near, `${actual} is not ${expected}`);
}
