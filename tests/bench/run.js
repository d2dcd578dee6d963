// Runs the benchmarks named, or all of them; see docs/benchmarks.md.
// Usage: node tests/bench/run.js [NAME]...
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from '../support/program.js';
import { page, upload } from './files.js';
import { coverage, kappa } from './kappa.js';
import { study } from './study.js';

const script = (name) => () =>
  execFileSync(process.execPath, [join(root, 'tests', 'bench', name)], { stdio: 'inherit' });
const screen = script('reading.js');
const split = script('split.js');
const jobs = script('jobs.js');

const BENCHMARKS = { page, upload, screen, split, jobs, study, kappa, coverage };
const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
for (const name of wanted) {
  assert.ok(name in BENCHMARKS, `The benchmarks are ${Object.keys(BENCHMARKS).join(', ')}`);
}
for (const name of wanted) {
  await BENCHMARKS[name]();
  console.log();
}
