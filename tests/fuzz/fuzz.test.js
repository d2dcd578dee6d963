// Runs each libFuzzer target (`make fuzzers`) on a set number of inputs, or with FUZZ_SECONDS for
// that long, from a corpus that is kept. FUZZ names the targets to run.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root, scratch } from '../support/program.js';
import { FUZZERS } from './seeds.js';

const BRIEF_RUNS = 3000;
const seconds = Number(process.env.FUZZ_SECONDS ?? 0);
const build = join(root, 'build', 'fuzz');

const targets = readdirSync(join(root, 'tests', 'fuzz')).flatMap(
  (file) => /^fuzz_(\w+)\.c$/.exec(file)?.[1] ?? [],
);

const dictionaryLine = (word) =>
  `"${Buffer.from(word, 'latin1').toString('hex').replace(/../g, '\\x$&')}"\n`;

for (const name of process.env.FUZZ?.match(/\w+/g) ?? targets) {
  test(`no input breaks the ${name} reader`, (context) => {
    assert.ok(targets.includes(name), `The targets are ${targets.join(', ')}`);
    const { seeds, words } = FUZZERS[name];
    const corpus = seconds ? join(build, `${name}-corpus`) : scratch();
    mkdirSync(corpus, { recursive: true });
    seeds.forEach((seed, i) => writeFileSync(join(corpus, `seed${i}`), seed));
    const dictionary = join(scratch(), 'words');
    writeFileSync(dictionary, words.map(dictionaryLine).join(''));

    const args = [
      ...(seconds ? [`-max_total_time=${seconds}`] : [`-runs=${BRIEF_RUNS}`, '-seed=1']),
      `-dict=${dictionary}`,
      `-artifact_prefix=${build}/${name}-`,
      '-max_len=4096',
      '-timeout=30',
      '-malloc_limit_mb=256',
      corpus,
    ];
    // The default quarantine makes each input run on fresh pages, which takes most of the time.
    const env = { ASAN_OPTIONS: 'quarantine_size_mb=8:malloc_context_size=6', ...process.env };
    const options = { env, encoding: 'utf8', maxBuffer: 1 << 28 };
    const { status, stderr, error } = spawnSync(join(build, name), args, options);
    assert.ifError(error);
    assert.equal(status, 0, stderr.replace(/^#\d+\t.*\n/gm, '').slice(-6000));
    context.diagnostic(/^Done \d+ runs.*/m.exec(stderr)[0]);
  });
}
