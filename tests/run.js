// Runs the unit, command and API tests against each build folder named, and every other test
// once. Ends with "N passed, N failed".
// Usage: node tests/run.js BUILD...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { operations } from './support/described.js';
import { root, scratch } from './support/program.js';

const FILE_TIME_LIMIT_MS = 300_000;

/** These take the last build. The others look at what the pages do with the same requests. */
const BROWSER_TESTS_OF_THE_SERVER = /^(study|modes|demo|set-up|trial-options)\.test\.js$/;

/** These take the first build only. They simulate or time arithmetic, which sanitizers slow down. */
const SLOW_TESTS_OF_OPENCL = /^(test_opencl_oclgrind\.c|(devices|drivers)\.test\.js)$/;

const filesIn = (folder, pattern) =>
  readdirSync(join(root, 'tests', folder)).filter((name) => pattern.test(name));

/** Each suite is one process that prints TAP. */
function suitesFor(build, index, builds) {
  const runsHere = (folder, name) => {
    if (SLOW_TESTS_OF_OPENCL.test(name)) return index === 0;
    if (['unit', 'api', 'cli'].includes(folder)) return true;
    const isOfTheServer = folder === 'browser' && BROWSER_TESTS_OF_THE_SERVER.test(name);
    return index === (isOfTheServer ? builds.length - 1 : 0);
  };
  const scripts = ['browser', 'fuzz', 'api', 'cli', 'client'].flatMap((folder) =>
    filesIn(folder, /\.test\.js$/)
      .filter((name) => runsHere(folder, name))
      .map((name) => ({
        name: `${folder}/${name}`,
        command: [process.execPath, '--test-reporter=tap', join('tests', folder, name)],
      })),
  );
  const programs = filesIn('unit', /^test_.*\.c$/)
    .filter((name) => runsHere('unit', name))
    .map((name) => ({
      name: `unit/${name}`,
      command: [join(build, 'unit', name.slice(0, -2))],
    }));
  return [...scripts, ...programs].map((suite) => ({ ...suite, build }));
}

async function run({ command: [file, ...args], build }) {
  const env = { ...process.env, EEGNET_BUILD: build, CMOCKA_MESSAGE_OUTPUT: 'TAP' };
  const stdio = ['ignore', 'pipe', 'pipe'];
  const child = spawn(file, args, { cwd: root, env, stdio, timeout: FILE_TIME_LIMIT_MS });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  const [status] = await once(child, 'close').catch((error) => [(output += error.message)]);
  return { status, output };
}

/** A suite that crashes, or runs no test, counts as a failure even where no test says so. */
function tally({ status, output }) {
  const results = output.split('\n').filter((line) => /^\s*(not )?ok \d+/.test(line));
  const skips = results.filter((line) => /# SKIP/i.test(line));
  const failures = results.filter((line) => /^\s*not ok/.test(line) && !skips.includes(line));
  const broken = status !== 0 || results.length === 0;
  return {
    passed: results.length - skips.length - failures.length,
    failed: Math.max(failures.length, broken ? 1 : 0),
    skips,
  };
}

/** Every Client holds its answers to openapi.json, and notes here which routes it has seen. */
const answeredFile = (process.env.EEGNET_ANSWERED = join(scratch(), 'answered'));
writeFileSync(answeredFile, '');

const isSlow = ({ name }) => Number(name.startsWith('browser/'));
const queue = process.argv
  .slice(2)
  .flatMap(suitesFor)
  .sort((a, b) => isSlow(b) - isSlow(a));
const totals = { passed: 0, failed: 0, skipped: 0 };

async function work() {
  for (let suite; (suite = queue.shift());) {
    const started = performance.now();
    const result = await run(suite);
    const { passed, failed, skips } = tally(result);
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    console.log(
      `${failed ? 'FAIL' : 'ok  '} ${suite.build}: ${suite.name} (${passed}, ${seconds} s)`,
    );
    for (const line of skips)
      console.log(`     skipped: ${line.replace(/^\s*(not )?ok \d+ (- )?/, '')}`);
    if (failed) console.log(result.output);
    totals.passed += passed;
    totals.failed += failed;
    totals.skipped += skips.length;
  }
}

await Promise.all(Array.from({ length: Math.min(availableParallelism(), 4) }, work));
const answered = new Set(readFileSync(answeredFile, 'utf8').split('\n'));
const untried = operations.map(({ name }) => name).filter((name) => !answered.has(name));
console.log(`${untried.length ? 'FAIL' : 'ok  '} every route gave an answer as described`);
for (const name of untried) console.log(`     no test saw a good answer from ${name}`);
totals[untried.length ? 'failed' : 'passed']++;
const skipped = totals.skipped ? `, ${totals.skipped} skipped` : '';
console.log(`${totals.passed} passed, ${totals.failed} failed${skipped}`);
process.exitCode = totals.failed || !totals.passed ? 1 : 0;
