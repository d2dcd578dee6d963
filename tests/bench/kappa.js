// The kappa report's speed, and the coverage of its intervals.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { eegnet, eegnetJson, program, root, scratch, sharedData } from '../support/program.js';
import { machine, report } from './report.js';
import { percentile } from './stopwatch.js';

const ITEMS = 2571;
const SCORERS = 7;
const PATIENTS = 100;
const ROUNDS = 21;

const tool = (name) => join(dirname(program), 'bench', name);
const median = (times) => percentile(times, 0.5);

/** Simulated votes for the classes 0 to 3. */
function writeTable(items, patients) {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const guess = () => Math.floor(4 * random() ** 2);
  const scorers = Array.from({ length: SCORERS }, (_, i) => `reader${i + 1}`);
  const rows = Array.from({ length: items }, (_, i) => {
    const truth = guess();
    const votes = scorers.map(() => (random() < 0.8 ? truth : guess()));
    return [i, Math.floor((i * patients) / items), ...votes].join();
  });
  const file = join(scratch(), 'votes.csv');
  writeFileSync(file, `item,patient,${scorers.join()}\n${rows.join('\n')}\n`);
  return file;
}

/** The processor time of all finished child processes, which Linux counts in steps of 10 ms. */
function childrenMs() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  return 10 * (Number(fields[13]) + Number(fields[14]));
}

/** Milliseconds from starting the program to having its report, by the clock and the processor. */
function timeCommand(...args) {
  const before = childrenMs();
  const times = Array.from({ length: 3 }, () => {
    const start = performance.now();
    const { status, stderr } = eegnet(['kappa', ...args]);
    assert.equal(status, 0, stderr);
    return performance.now() - start;
  });
  return { wall: median(times), cpu: (childrenMs() - before) / times.length };
}

function assertSameFigures(ours, theirs) {
  const same = (figure, value) => assert.ok(Math.abs(figure.value - value) < 1e-12);
  const parts = [theirs.overall, ...theirs.byClass];
  [ours, ...Object.values(ours.by_class)].forEach((part, k) => {
    same(part.fleiss, parts[k].fleiss);
    part.pairs.forEach((pair, i) => same(pair.cohen, parts[k].cohen[i]));
  });
  for (const [weights, values] of Object.entries(theirs.weighted)) {
    ours.pairs.forEach((pair, i) => same(pair.weighted[weights], values[i]));
  }
}

function againstPeers(file) {
  const run = (command, ...args) => JSON.parse(execFileSync(command, [...args, file, `${ROUNDS}`]));
  const ours = median(run(tool('kappa')));
  const peers = run('/usr/bin/python3', join(root, 'tests', 'bench', 'kappa_peers.py'));
  assertSameFigures(eegnetJson(['kappa', file, '--scale', '0,1,2,3']), peers);
  const overall = median(peers.overallMs);
  const compare = (what, ms, ...goal) =>
    report(what, `${ms.toFixed(1)} ms, ${(ms / ours).toFixed(0)} times ours`, ...goal);
  report('All our point estimates', `${ours.toFixed(2)} ms`);
  compare('Peers: Fleiss and each Cohen', overall, '10 times', overall >= 10 * ours);
  compare('Peers: and those of each class', overall + median(peers.byClassMs));
}

export function kappa() {
  console.log(`The kappa report, with 1,000 resamples (${machine()})`);
  const show = (what, { wall, cpu }, goal) =>
    report(
      what,
      `${wall.toFixed(0)} ms, cpu ${cpu.toFixed(0)} ms`,
      goal && `${goal} ms`,
      goal && wall < goal,
    );
  const file = writeTable(ITEMS, PATIENTS);
  const usual = timeCommand(file);
  show('2,571 items, 7 scorers, 100 patients', usual, 1000);
  show('With Dawid-Skene', timeCommand(file, '--consensus', 'dawid_skene'));
  const ratio = timeCommand(writeTable(10 * ITEMS, 10 * PATIENTS)).wall / usual.wall;
  report('Ten times the items and patients', `${ratio.toFixed(1)} times`, '12 times', ratio <= 12);
  const real = sharedData('agreement', 'iiic-experts.csv');
  if (existsSync(real)) show('247,621 real votes', timeCommand(real), 2000);
  else report('247,621 real votes', 'skipped: the table is absent');
  againstPeers(file);
}

export const coverage = () => execFileSync(tool('coverage'), { stdio: 'inherit' });
