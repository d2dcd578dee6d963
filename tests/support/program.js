// The program under test, scratch folders, and the public data that some tests need.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const program = resolve(root, process.env.EEGNET_BUILD ?? 'build', 'eegnet');

/** A path in the public test data, which lies beside the checkout and is never committed. */
export const sharedData = (...parts) => join(root, '..', 'shared', 'data', ...parts);

/** Options for a test that reads sharedData(). In CI it is never skipped. */
export const needsSharedData = {
  skip: !existsSync(sharedData()) && !process.env.CI && 'needs ../shared/data',
};

const scratchFolders = [];
process.on('exit', () => {
  for (const folder of scratchFolders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder that is removed when the test process ends. */
export function scratch() {
  scratchFolders.push(mkdtempSync(join(tmpdir(), 'eegnet-test-')));
  return scratchFolders.at(-1);
}

/** Runs a sub-command to its end. A crash or a sanitizer's report throws. */
export function eegnet(args, { input, env } = {}) {
  const result = spawnSync(program, args, {
    input,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (result.error) throw result.error;
  if (result.signal || /Sanitizer|runtime error:/.test(result.stderr)) {
    throw new Error(`eegnet ${args.join(' ')} crashed (${result.signal}):\n${result.stderr}`);
  }
  return result;
}

/** Runs a sub-command that must succeed, and parses what it prints. */
export function eegnetJson(args, options) {
  const { status, stdout, stderr } = eegnet(args, options);
  if (status !== 0) throw new Error(`eegnet ${args.join(' ')} gave ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
