// Runs every test against the first build folder named, then those that exercise the C code
// against any others, and ends with "N passed, N failed".
// Usage: node tests/run.js BUILD...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { root } from './support/program.js';

const FILE_TIME_LIMIT_MS = 600_000;

/** The other browser tests look at what the pages do with the same requests. */
const BROWSER_TESTS_OF_THE_SERVER = /^(study|modes|demo|set-up|trial-options)\.test\.js$/;

const filesIn = (folder, pattern) =>
  readdirSync(join(root, 'tests', folder)).filter((name) => pattern.test(name));

/** Each suite is one process that prints TAP. */
function suitesFor(build, index) {
  const wanted = (folder) =>
    folder === 'browser' && index > 0 ? BROWSER_TESTS_OF_THE_SERVER : /\.test\.js$/;
  // The fuzzers have a build of their own, so they run once.
  const folders = ['browser', ...(index ? [] : ['fuzz']), 'api', 'cli', 'client'];
  const scripts = folders.flatMap((folder) =>
    filesIn(folder, wanted(folder)).map((name) => ({
      name: `${folder}/${name}`,
      command: [process.execPath, '--test-reporter=tap', join('tests', folder, name)],
    })),
  );
  const programs = filesIn('unit', /^test_.*\.c$/).map((name) => ({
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

const queue = process.argv.slice(2).flatMap(suitesFor);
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
const skipped = totals.skipped ? `, ${totals.skipped} skipped` : '';
console.log(`${totals.passed} passed, ${totals.failed} failed${skipped}`);
process.exitCode = totals.failed || !totals.passed ? 1 : 0;
