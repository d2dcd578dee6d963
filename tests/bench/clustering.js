// How clustering fares against planted events as the panel grows. See docs/clustering.md.
// Usage: node tests/bench/clustering.js FOLDER, which holds NAME.edf beside NAME_events.tsv.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { importMarks, seededRandom } from '../support/simulated-study.js';

const CHAINS = [
  'Fp1 F7 T7 P7 O1',
  'Fp2 F8 T8 P8 O2',
  'Fp1 F3 C3 P3 O1',
  'Fp2 F4 C4 P4 O2',
  'Fz Cz Pz',
];
const BANANA = CHAINS.flatMap((chain) =>
  chain.split(' ').flatMap((name, i, names) => (i ? `${names[i - 1]}-${name}` : [])),
);
const NOTICED = 0.8;
const SECONDS_PER_STRAY = 6;

const pick = (random, values) => values[Math.floor(random() * values.length)];

/** A reader's box on an event, as shares of its length. Varied readers may take the spike alone,
 * the wave alone, or leave a margin; and they use any bipolar channel that has its electrode. */
function boxOn(random, event, varied) {
  const parts = [
    [0, 1],
    [0, 1],
    [0, 1],
    [0, 1],
    [0, 1],
    [0, 0.4],
    [0, 0.4],
    [0.4, 1],
    [-0.5, 1.5],
    [-0.5, 1.5],
  ];
  const [from, to] = varied ? pick(random, parts) : [0, 1];
  const edge = (share) =>
    event.start + event.duration * (share + 0.3 * (to - from) * (random() - 0.5));
  const [start, end] = [Math.max(0, edge(from)), edge(to)];
  const electrode = event.channel.split('-')[0];
  const channels = [
    `${electrode}-AVG`,
    ...BANANA.filter((name) => name.split('-').includes(electrode)),
  ];
  return { start, duration: end - start, channel: varied ? pick(random, channels) : event.channel };
}

export function simulateMarks(clips, readers, varied) {
  const random = seededRandom(readers);
  const marks = [];
  for (const { id, duration, events } of clips) {
    for (let reader = 1; reader <= readers; reader++) {
      const add = (box, event) =>
        marks.push({
          scorer: `simulated${reader}`,
          recording_id: id,
          ...box,
          start: +box.start.toFixed(4),
          event,
        });
      for (const event of events) if (random() < NOTICED) add(boxOn(random, event, varied), event);
      for (let i = 0; i < duration / SECONDS_PER_STRAY; i++)
        add(
          {
            start: random() * (duration - 1),
            duration: 0.1 + 0.6 * random(),
            channel: pick(random, BANANA),
          },
          null,
        );
    }
  }
  return marks;
}

export async function addClips(admin, folder) {
  const dataset = await admin.post('/datasets', { name: 'Planted events' });
  const clips = [];
  for (const name of readdirSync(folder)
    .filter((file) => file.endsWith('.edf'))
    .sort()) {
    const table = readFileSync(join(folder, name.replace(/(_eeg)?\.edf$/, '_events.tsv')), 'utf8');
    const [head, ...rows] = table
      .trim()
      .split(/\r?\n/)
      .map((row) => row.split('\t'));
    const events = rows.map((row) => ({
      start: +row[0],
      duration: +row[1],
      channel: row[head.indexOf('channel')],
    }));
    const { id, duration } = await admin.post(
      `/datasets/${dataset.id}/recordings?name=${name}`,
      readFileSync(join(folder, name)),
    );
    clips.push({ id, duration, events });
  }
  return { dataset, clips };
}

export async function addTrial(admin, dataset, marks) {
  const { id } = await admin.post('/trials', {
    name: 'Simulated readers',
    mode: 'annotate',
    dataset_ids: [dataset.id],
    scorer_ids: [],
  });
  const trial = { id, path: `/trials/${id}` };
  await importMarks(
    admin,
    trial,
    marks.map(({ scorer, recording_id, start, duration, channel }) => ({
      scorer,
      recording_id,
      start,
      duration: duration.toFixed(4),
      channel,
    })),
  );
  await admin.post(`${trial.path}/open`);
  return trial;
}

/** A kept cluster stands for the event that its centre was drawn on. */
function judge(clustering, marks, clips) {
  const key = ({ scorer, recording_id, start }) => `${scorer} ${recording_id} ${start}`;
  const drawnOn = new Map(marks.map((mark) => [key(mark), mark.event]));
  const eventOf = new Map(clustering.marks.map((mark) => [mark.id, drawnOn.get(key(mark))]));
  const flagged = (...checks) =>
    new Set(
      checks.flatMap((check) =>
        clustering.overview.checks[check].flatMap(({ centres }) => centres),
      ),
    );
  const [doubled, stretched] = [
    flagged('overlapping_centres', 'mostly_shared'),
    flagged('chained'),
  ];
  const byCentres = flagged('overlapping_centres');
  const kept = clustering.clusters.filter((cluster) => cluster.kept);
  const events = clips
    .flatMap((clip) => clip.events)
    .filter((event) => marks.filter((mark) => mark.event === event).length > 1);
  const found = events.map((event) => kept.filter(({ centre }) => eventOf.get(centre) === event));
  const split = found.filter((clusters) => clusters.length > 1);
  const fused = kept.filter(
    ({ members }) => new Set(members.map((id) => eventOf.get(id)).filter(Boolean)).size > 1,
  );
  const strays = kept.filter(({ centre }) => !eventOf.get(centre));
  const allIn = (set) => (clusters) => clusters.every(({ centre }) => set.has(centre));
  return {
    events: events.length,
    whole: found.filter((clusters) => clusters.length === 1).length,
    lost: found.filter((clusters) => clusters.length === 0).length,
    split: split.length,
    'by centres': split.filter(allIn(byCentres)).length,
    'or shared': split.filter(allIn(doubled)).length,
    fused: fused.length,
    flagged: fused.filter(({ centre }) => stretched.has(centre)).length,
    strays: strays.length,
    'chained cases': clustering.overview.checks.chained.length,
  };
}

/** Each event becomes three, back to back on its channel, as in a run of discharges. Only the first
 * has a planted waveform. */
const inRuns = (clip) => ({
  ...clip,
  events: clip.events.flatMap((event) =>
    [0, 1, 2].map((i) => ({ ...event, start: event.start + i * event.duration })),
  ),
});

async function main(folder) {
  const server = await startServer();
  const { admin } = server;
  const { dataset, clips } = await addClips(admin, folder);
  const results = {};
  for (const [habit, marked] of Object.entries({
    alike: clips,
    varied: clips,
    runs: clips.map(inRuns),
  })) {
    for (const readers of [7, 20]) {
      const marks = simulateMarks(marked, readers, habit !== 'alike');
      const { path } = await addTrial(admin, dataset, marks);
      for (const settings of [{}, { polarity: 'absolute', min_scorers: Math.ceil(readers / 3) }]) {
        const clustering = await admin.post(`${path}/clusterings`, { ...settings, save: false });
        results[[readers, habit, ...Object.values(settings)].join(' ')] = judge(
          clustering,
          marks,
          marked,
        );
      }
    }
  }
  console.table(results);
  await server.stop();
}

if (process.argv[1].endsWith('clustering.js')) await main(process.argv[2]);
