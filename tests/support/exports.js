// Fetches exports, and reads them with programs that share nothing with the server.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { root, scratch } from './program.js';
import { filesUnder, mark } from './study.js';

const PYTHON = '/usr/bin/python3'; // Debian's own, which is the one that sees python3-mne.
const run = async (command, args) =>
  (await promisify(execFile)(command, args, { cwd: root, maxBuffer: 1 << 28 })).stdout;

/** The files under `folder`: their `names`, and for a name its path(), bytes() or text(). */
export function filesOf(folder) {
  const path = (name) => join(folder, name);
  return {
    folder,
    path,
    names: filesUnder(folder)
      .map((file) => relative(folder, file.path))
      .sort(),
    bytes: (name) => readFileSync(path(name)),
    text: (name) => readFileSync(path(name), 'utf8'),
  };
}

export async function unzip(path) {
  const folder = scratch();
  await run(PYTHON, ['-m', 'zipfile', '-e', path, folder]);
  return filesOf(folder);
}

/** Saves a download: gives its `name`, `losses` and `saved` path, and for a ZIP filesOf() it. */
export async function download(client, path) {
  const { status, headers, body } = await client.send('GET', path);
  assert.equal(status, 200, JSON.stringify(body.error));
  const [, name] = /^attachment; filename="([\w.-]+)"$/.exec(headers.get('content-disposition'));
  const saved = join(scratch(), name);
  writeFileSync(saved, body);
  const files = name.endsWith('.zip') && (await unzip(saved));
  return { name, saved, body, losses: JSON.parse(headers.get('eegnet-losses')), ...files };
}

/** The rows of a table with a header, as objects of text. */
export function rowsOf(text, separator = ',') {
  const cell = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\r\n]*))(${separator}|\r?\n)`, 'gy');
  const lines = [[]];
  for (const [, quoted, plain, end] of String(text).matchAll(cell)) {
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (end !== separator) lines.push([]);
  }
  const [header, ...rows] = lines.slice(0, -1);
  for (const row of rows) assert.equal(row.length, header.length);
  return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
}

export const pick = (rows, ...columns) => rows.map((row) => columns.map((name) => row[name]));

const PHRASE = 'Spitze größer: 30 µV, «δ» 尖波 #1; "a"\t🧠 ';
export const NOTE = `${[...PHRASE.repeat(6)].slice(0, 199).join('')}.`;

/** Puts 350 marks in the first 30 s of the trial's first recording, and gives them in order. The
 * eighth has NOTE, of 200 characters. */
export async function addCrowd(scorer, trial, classes) {
  const crowd = Array.from({ length: 350 }, (_, i) => ({
    start: (i * 80_003) / 1e6,
    duration: 0.070001,
    channel: i % 2 ? 'F7-T3' : 'T3',
    class: classes[i % classes.length],
    note: i === 7 ? NOTE : null,
  }));
  for (let i = 0; i < crowd.length; i += 10) {
    await Promise.all(crowd.slice(i, i + 10).map((fields) => mark(scorer, trial, fields)));
  }
  return crowd;
}

// One process takes all the datasets, since the validator is slow to load. It would fetch a HED
// schema that it does not hold, so any connection ends the run.
const VALIDATE = `
  require('net').Socket.prototype.connect = () => {
    console.error('The validator tried to use the network.');
    process.exit(1);
  };
  const validate = require('bids-validator').default;
  const brief = (issues) => issues.map(({ key, files }) => ({ key, where: files[0]?.evidence }));
  (async () => {
    const results = [];
    for (const folder of process.argv.slice(1)) {
      const found = await new Promise((resolve) => validate.BIDS(folder, {}, resolve));
      results.push({ errors: brief(found.errors), warnings: brief(found.warnings) });
    }
    console.log(JSON.stringify(results));
  })();`;

/** What the official validator says of each folder: {errors, warnings}, lists of {key, where}. */
export const validateBids = async (folders) =>
  JSON.parse((await run(process.execPath, ['-e', VALIDATE, ...folders])).trim().split('\n').at(-1));

/** What MNE-Python makes of each job; see read_with_mne.py. It takes seconds to start. */
export const readWithMne = async (jobs) =>
  JSON.parse(await run(PYTHON, ['tests/support/read_with_mne.py', JSON.stringify(jobs)]));
