// A simulated study of any size: clips from the simulator, and readers who mark and classify its
// events with errors. The same options give the same study.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { program, scratch } from './program.js';

const CHAINS = [
  'Fp1-F7 F7-T7 T7-P7 P7-O1',
  'Fp2-F8 F8-T8 T8-P8 P8-O2',
  'Fp1-F3 F3-C3 C3-P3 P3-O1',
  'Fp2-F4 F4-C4 C4-P4 P4-O2',
  'Fz-Cz Cz-Pz',
];
const BANANA = CHAINS.flatMap((chain) => chain.split(' '));
const CLASSES = ['artifact', 'normal', 'epileptiform'];

/** Uniform on [0, 1), by the Lehmer generator. */
export function seededRandom(seed) {
  let state = ((seed + 1) * 2654435761) % 2147483647;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

const pick = (random, values) => values[Math.floor(random() * values.length)];

/** Runs `act` on every value, a few at a time. */
async function inParallel(values, act, width = 4) {
  const queue = values.values();
  const work = async () => {
    for (const value of queue) await act(value);
  };
  await Promise.all(Array.from({ length: width }, work));
}

async function simulateClip(folder, seed, seconds) {
  const path = join(folder, `${seed}.edf`);
  const options = ['--duration', `${seconds}`, '--seed', `${seed}`, '--all-events'];
  await promisify(execFile)(program, ['simulate', path, ...options]);
  const rows = readFileSync(join(folder, `${seed}_events.tsv`), 'utf8').split('\n');
  const events = rows.slice(1, -1).map((row) => {
    const [start, duration, kind, channel] = row.trim().split('\t');
    const name = /spike|epilep/.test(kind) ? 2 : /sharp|normal/.test(kind) ? 1 : 0;
    return { start: +start, duration: +duration, channel, class: CLASSES[name], plainness: 0.85 };
  });
  const bytes = readFileSync(path);
  rmSync(path);
  return { bytes, events };
}

/** A dataset with `clips`: {id, events} each. Clip i is of patient i modulo `patients`. */
async function addClips(admin, { clips, seconds, patients, seed, name }) {
  const dataset = await admin.post('/datasets', { name: `${name}: clips` });
  const folder = scratch();
  dataset.clips = [];
  for (let first = 0; first < clips; first += 4) {
    const numbers = [0, 1, 2, 3].map((i) => first + i).filter((i) => i < clips);
    const made = numbers.map((i) => simulateClip(folder, seed * 100000 + i, seconds));
    for (const [k, { bytes, events }] of (await Promise.all(made)).entries()) {
      const path = `/datasets/${dataset.id}/recordings?name=clip${first + k + 1}.edf`;
      const { id } = await admin.post(path, bytes);
      const patient = `P${seed}-${((first + k) % patients) + 1}`;
      if (patients) await admin.ok('PATCH', `/recordings/${id}`, { patient });
      dataset.clips.push({ id, events });
    }
  }
  return dataset;
}

/** A stretch of background that some readers take for an event. */
function doubtfulEvent(random, seconds) {
  const duration = 0.1 + 0.6 * random() ** 2;
  const start = random() * (seconds - duration);
  const [channel, name] = [pick(random, BANANA), pick(random, CLASSES.slice(0, 2))];
  return { start, duration, channel, class: name, plainness: 0.1 + 0.6 * random() };
}

const classify = (random, event) => (random() < 0.8 && event ? event.class : pick(random, CLASSES));

function drawBox(random, event, seconds) {
  const wobble = () => (random() - 0.5) * 0.4 * event.duration;
  const start = Math.max(0, event.start + wobble());
  const end = Math.min(seconds, event.start + event.duration + wobble());
  const average = random() < 0.15;
  return {
    start: +start.toFixed(3),
    duration: +(end.toFixed(3) - start.toFixed(3)).toFixed(3),
    channel: average ? event.channel.replace(/-.*/, '-AVG') : event.channel,
    montage: average ? 'average' : 'double_banana',
    class: classify(random, event),
  };
}

/** Exactly `count` marks on the clip: on its planted events first, then on doubtful ones. */
function markClip(random, clip, count, names, seconds) {
  const marks = [];
  for (let i = 0; marks.length < count; i++) {
    const event = (clip.events[i] ??= doubtfulEvent(random, seconds));
    for (const scorer of names.filter(() => random() < event.plainness))
      marks.push({ scorer, recording_id: clip.id, ...drawBox(random, event, seconds) });
  }
  return marks.slice(0, count);
}

/** Imports marks, each with its `scorer`, who thereby has read all of the trial's recordings. */
export function importMarks(admin, trial, marks, options = {}) {
  const columns = Object.keys(marks[0]);
  const table = [columns, ...marks.map((mark) => columns.map((column) => mark[column]))];
  const query = new URLSearchParams({ name: 'marks.csv', read: 'all', ...options });
  return admin.post(`${trial.path}/imports?${query}`, table.map((row) => row.join()).join('\n'));
}

async function markAsUser(user, trial, marks) {
  for (const { scorer, class: name, ...mark } of marks) {
    const body = trial.mode === 'annotate' ? mark : { ...mark, class: name };
    if (scorer === user.username) await user.put(`${trial.path}/annotations/${randomUUID()}`, body);
  }
  for (const id of trial.recordings) await user.put(`${trial.path}/recordings/${id}/done`);
}

async function openedTrial(admin, fields) {
  const { id } = await admin.post('/trials', fields);
  await admin.post(`/trials/${id}/open`);
  return { ...(await admin.get(`/trials/${id}`)), path: `/trials/${id}` };
}

/** An open trial that every reader has finished, with `path`, `dataset`, `recordings` (ids),
 * `readers` (names) and `marks`. `readers` is a number of imported readers, which is quickest, or
 * a list of signed-in users. In mode annotate_classify, the default, it has a kappa report too.
 * `patients: 0` gives none. The source's size is {clips: 100, readers: 7, marks: 9319}. */
export async function simulatedStudy(admin, options = {}) {
  const { clips = 6, readers = 4, seconds = 30, seed = 1, mode = 'annotate_classify' } = options;
  const { patients = Math.ceil(clips / 2), name = 'Simulated study' } = options;
  const users = Array.isArray(readers) ? readers : [];
  const names = users.length
    ? users.map((user) => user.username)
    : Array.from({ length: readers }, (_, i) => `simulated${i + 1}`);
  const total = options.marks ?? Math.round((clips * names.length * seconds * 4) / 9);
  const dataset = await addClips(admin, { clips, seconds, patients, seed, name });
  const random = seededRandom(seed);
  const marks = dataset.clips.flatMap((clip, i) => {
    const count = Math.floor((total * (i + 1)) / clips) - Math.floor((total * i) / clips);
    return markClip(random, clip, count, names, seconds);
  });
  const fields = { name, mode, dataset_ids: [dataset.id], scorer_ids: users.map(({ id }) => id) };
  const { id } = await admin.post('/trials', fields);
  const recordings = dataset.clips.map((clip) => clip.id);
  const trial = { id, mode, path: `/trials/${id}`, dataset, recordings, readers: names, marks };
  if (!users.length) await importMarks(admin, trial, marks);
  await admin.post(`${trial.path}/open`);
  await inParallel(users, (user) => markAsUser(user, trial, marks));
  return trial;
}

/** Saves a clustering of the study, and has `users` answer every item of a classify trial on it.
 * `fields` go into the new trial. Gives that trial, open, with `path`. */
export async function simulatedClassifying(admin, study, users, fields = {}) {
  const trial = await openedTrial(admin, {
    name: 'Simulated classifying',
    mode: 'classify',
    clustering_id: (await admin.post(`${study.path}/clusterings`)).id,
    scorer_ids: users.map(({ id }) => id),
    ...fields,
  });
  const events = new Map(study.dataset.clips.map((clip) => [clip.id, clip.events]));
  await inParallel(users, async (user) => {
    const random = seededRandom(user.id);
    const items = await user.list(`${trial.path}/items`);
    items.sort((a, b) => a.recording_id - b.recording_id || a.start - b.start);
    for (const item of items) {
      const near = (event) => Math.abs(event.start - item.start) <= 0.21 * event.duration;
      const answer = { class: classify(random, events.get(item.recording_id).find(near)) };
      await user.put(`${trial.path}/items/${item.id}/classification`, answer);
    }
  });
  return trial;
}
