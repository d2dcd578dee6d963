// A gold standard whose every vote is planted, and training trials on it.
import { importMarks } from './simulated-study.js';
import { addTrial, clip } from './study.js';

export const CLASSES = ['artifact', 'normal', 'epileptiform'];

/** Each clip has `events` events, 1.5 s apart from 1 s on. Three readers agree on all but the last
 * two: on the last but one a reader dissents, and on the last all differ. The gold standard has
 * `source`, its trial, and `events`, with a `class` of null where they are unresolved. */
export async function plantedGold(admin, { clips, events, seconds = 20, name = 'Planted' }) {
  const files = Array.from({ length: clips }, () => clip({ seconds }));
  const source = await addTrial(admin, [], { files, mode: 'annotate_classify' });
  const planted = source.recordings.flatMap((recording_id, r) =>
    Array.from({ length: events }, (_, e) => {
      const shifts = [
        [0, 1, 2],
        [0, 0, 1],
      ][events - 1 - e] ?? [0, 0, 0];
      const votes = shifts.map((shift) => CLASSES[(r + e + shift) % 3]);
      const place = { recording_id, start: 1 + 1.5 * e, duration: 0.4, channel: 'F7-T3' };
      return { place, votes, class: e === events - 1 ? null : votes[0] };
    }),
  );
  const marks = planted.flatMap(({ place, votes }) =>
    votes.map((vote, i) => ({ ...place, class: vote, scorer: `panel${i + 1}` })),
  );
  await importMarks(admin, source, marks);
  await admin.post(`${source.path}/open`);
  await admin.post(`${source.path}/close`);
  const gold = await admin.post(`${source.path}/gold-standards`, { name });
  const all = planted.map(({ place, ...event }) => ({ ...place, ...event }));
  const eventAt = ({ recording_id, start }) =>
    all.find((event) => event.recording_id === recording_id && event.start === start);
  return { ...gold, source, events: all, eventAt };
}

export const otherClass = (name) => CLASSES[(CLASSES.indexOf(name) + 1) % 3];

/** Open, with `path`. */
export async function trainingTrial(admin, gold, mode, trainees) {
  const scorer_ids = trainees.map(({ id }) => id);
  const { id } = await admin.post('/trials', {
    name: 'Training',
    mode,
    gold_id: gold.id,
    scorer_ids,
  });
  return { ...(await admin.post(`/trials/${id}/open`)), path: `/trials/${id}` };
}
