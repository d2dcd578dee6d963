// Clustering and the reports through HTTP, on simulated studies of the source's size and ten times it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startServer } from '../support/server.js';
import { importMarks, seededRandom, simulatedStudy } from '../support/simulated-study.js';
import { openTrial } from '../support/study.js';
import { simulatedBlock, upload } from './recordings.js';
import { machine, report } from './report.js';
import { percentile } from './stopwatch.js';

const [CLIPS, READERS, MARKS, RUNS] = [100, 7, 9319, 3];

/** The server's processor time so far, in milliseconds. */
function processorMs(server) {
  const threads = `/proc/${server.child.pid}/task`;
  const nanoseconds = (id) => parseInt(readFileSync(`${threads}/${id}/schedstat`, 'utf8'));
  return readdirSync(threads).reduce((sum, id) => sum + nanoseconds(id), 0) / 1e6;
}

/** Milliseconds: `wall` until the answer's last byte, and the server's `cpu` meanwhile. */
async function time({ server, headers }, method, path, body) {
  const [start, used] = [performance.now(), processorMs(server)];
  const options = { method, headers, body: JSON.stringify(body) };
  const response = await fetch(`${server.url}/api/v1${path}`, options);
  const bytes = await response.arrayBuffer();
  if (!response.ok) throw new Error(`${path}: ${Buffer.from(bytes)}`);
  return { wall: performance.now() - start, cpu: processorMs(server) - used };
}

/** The median of each action. They take turns, so that a change of load falls on all alike. */
async function medians(actions) {
  const times = actions.map(() => []);
  for (let run = 0; run < RUNS; run++)
    for (const [i, action] of actions.entries()) times[i].push(await action());
  const median = (laps, key) =>
    percentile(
      laps.map((lap) => lap[key]),
      0.5,
    );
  return times.map((laps) => ({ wall: median(laps, 'wall'), cpu: median(laps, 'cpu') }));
}

const shown = ({ wall, cpu }) => `${wall.toFixed(0)} ms (CPU ${cpu.toFixed(0)})`;

/** Every showing gets an answer, four in five of them the item's own class. This goes straight into
 * the database, because 180,000 requests would each wait for the disk. */
async function answerAll(server, trial) {
  const choice = 'iif(s.id * 2654435761 % 1009 < 807, s.item_id, s.id * 40503 % 997) % 3';
  const sql = `INSERT INTO classifications (showing_id, revision, class_id, cannot_read, updated_at)
    SELECT s.id, 1, (SELECT min(id) FROM trial_classes WHERE trial_id = ${trial.id}) + ${choice},
    0, ${Date.now() * 1000} FROM showings s WHERE s.trial_id = ${trial.id}`;
  await server.stop();
  execFileSync('sqlite3', [join(server.data, 'eegnet.db'), sql]);
  await server.start();
}

async function prepare(server, scale) {
  const { admin } = server;
  const size = { clips: CLIPS * scale, patients: CLIPS * scale, marks: MARKS * scale };
  const marking = await simulatedStudy(admin, { ...size, readers: READERS, mode: 'annotate' });
  const users = [];
  for (let i = 1; i <= READERS; i++) users.push(await server.addUser(`reader${i}`));
  const clustering = await admin.post(`${marking.path}/clusterings`);
  const classifying = await openTrial(admin, users, { clustering_id: clustering.id });
  await answerAll(server, classifying);
  const get = (path) => () => time(admin, 'GET', path);
  const cluster = (body) => () => time(admin, 'POST', `${marking.path}/clusterings`, body);
  return {
    kept: clustering.clusters.filter(({ kept }) => kept).length,
    baseline: get(`${marking.path}/annotations?format=csv`),
    'Clustering, saved': cluster({}),
    'Clustering, as a preview': cluster({ save: false }),
    'F report': get(`${marking.path}/reports/f-score`),
    'F report by time': get(`${marking.path}/reports/f-score?match=time`),
    'Kappa report, 1,000 resamples': get(`${classifying.path}/reports/kappa?resamples=1000`),
  };
}

/** One reader has 100,000 marks on a day's recording, and another has 1,000. */
async function dayLong(server) {
  const { admin } = server;
  const dataset = await admin.post('/datasets', { name: 'A day' });
  const other = await admin.post('/datasets', { name: 'Its block' });
  const block = (await simulatedBlock(server, other.id, 256)).slice(0, 4);
  const recording_id = await upload(server, dataset.id, block, 86400);
  const { id } = await admin.post('/trials', {
    ...{ name: 'A day', mode: 'annotate' },
    ...{ dataset_ids: [dataset.id], scorer_ids: [] },
  });
  const random = seededRandom(1);
  const marksOf = (scorer, count) =>
    Array.from({ length: count }, (_, i) => ({
      ...{ scorer, recording_id, duration: 0.2, channel: block[i % 4].label },
      start: (((i + random() / 2) * 86400) / count).toFixed(3),
    }));
  const path = `/trials/${id}`;
  await importMarks(admin, { path }, [...marksOf('many', 100000), ...marksOf('few', 1000)]);
  await admin.post(`${path}/open`);
  const [clustering, f] = await medians([
    () => time(admin, 'POST', `${path}/clusterings`, { save: false }),
    () => time(admin, 'GET', `${path}/reports/f-score`),
  ]);
  report('101,000 marks in 24 h: clustering', shown(clustering));
  report('101,000 marks in 24 h: F report', shown(f));
}

export async function study() {
  const servers = [await startServer(), await startServer()];
  const { kept, baseline, ...small } = await prepare(servers[0], 1);
  const large = await prepare(servers[1], 10);
  console.log(`A simulated study, on ${machine()}`);
  console.log(`${CLIPS} clips, ${READERS} readers, ${MARKS} marks, ${kept} kept clusters`);
  console.log('Ratios are of CPU time. "CSV" is the download of the same marks.');
  for (const name of Object.keys(small)) {
    const [base, one, ten] = await medians([baseline, small[name], large[name]]);
    const result = `${shown(one)}, ${(one.cpu / base.cpu).toFixed(1)} x CSV`;
    report(name, result, 'under 1 s', one.wall < 1000);
    const growth = `${shown(ten)}, ${(ten.cpu / one.cpu).toFixed(1)} x`;
    report('  with ten times the clips', growth, 'at most 12 x', ten.cpu <= 12 * one.cpu);
  }
  await dayLong(servers[0]);
  for (const server of servers) await server.stop();
}
