// Walks a whole study through the pages: set up, mark, split, cluster, classify, report.
// The marks and answers are planted, and every figure below is worked out from them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { parseComponents } from '../../static/viewer/component-cache.js';
import { eegnet, needsSharedData, scratch, sharedData } from '../support/program.js';
import { startServer } from '../support/server.js';
import { launchBrowser } from './browser.js';
import * as pages from './pages.js';
import * as reading from './reading.js';
import { chartTable, drawnTab, forestValues, openTab, pointsOnly } from './report.js';

const { becomes, button, heading, link, region, rowsOf, tab, termsOf } = pages;

const READERS = ['reader1', 'reader2', 'reader3'];
const KEYS = { a: '1', n: '2', e: '3' };

/** `by` lists the readers who mark it; `classes` has each one's answer, as a key of KEYS. */
const EVENTS = [
  { file: 0, start: 1, channel: 'Fp1-F7', by: [0, 1, 2], classes: 'eee' },
  { file: 0, start: 3, channel: 'C3-P3', by: [0, 1, 2], classes: 'een' },
  { file: 0, start: 5, channel: 'Fp2-F8', by: [0, 1], classes: 'aaa' },
  { file: 0, start: 7, channel: 'C4-P4', by: [0] },
  { file: 1, start: 1.5, channel: 'P3-O1', by: [0, 1, 2], classes: 'nnn' },
  { file: 1, start: 4, channel: 'F4-C4', by: [0, 2], classes: 'nan' },
  { file: 1, start: 12, channel: 'Fz-Cz', by: [0, 1], classes: 'aan' },
  { file: 1, start: 15, channel: 'P4-O2', by: [2] },
];

const fixed = (value) => value.toFixed(3);

/** The text of every answer that the API gives to a page from now on. */
function recordTraffic(page) {
  const bodies = [];
  const record = (response) => {
    // A request that the page has dropped has no body to read.
    if (response.url().includes('/api/')) bodies.push(response.text().catch(() => ''));
  };
  page.on('response', record);
  return async () => (await Promise.all(bodies)).join('\n');
}

async function setUp(study) {
  const { admin, browser, files, server } = study;
  const users = [];
  for (const name of READERS) users.push(await pages.addUser(admin, name));
  const dataset = await pages.createDataset(admin, 'Clips');
  await pages.chooseFiles(admin, files);
  await admin.getByText('2 of 2 files stored').waitFor();
  await link(admin, 'Next: create a trial').click();
  study.marking = await pages.createDraft(admin, { name: 'First reading', ticks: READERS });
  await pages.openTrial(admin);

  const stored = await server.admin.list(`/datasets/${dataset}/recordings`);
  study.recordings = files.map((file) => stored.find(({ name }) => name === basename(file)).id);
  study.readers = [];
  for (const user of users) study.readers.push(await browser.signIn(server, user));
  study.traffic = study.readers.map(recordTraffic);
}

async function splitView({ readers: [page] }) {
  await pages.startScoring(page, 'First reading');
  // A drag that rests on its way asks too, so the last request is the one that is shown.
  const asked = [];
  page.on('request', (request) => request.url().endsWith('/ica') && asked.push(request));
  const shown = await reading.splitStretch(page, { start: 2, duration: 3 });
  const response = await asked.at(-1).response();
  const { components, start } = parseComponents(new Uint8Array(await response.body()).buffer);
  assert.ok(shown >= 15, `only ${shown} components`);
  assert.equal(shown, components.length);
  assert.ok(Math.abs(start - 2) < 0.05);
}

async function mark({ readers, recordings, admin }) {
  for (const [reader, page] of readers.entries()) {
    await pages.startScoring(page, 'First reading');
    await reading.markAll(page, (recording) =>
      EVENTS.filter(({ file, by }) => recordings[file] === recording && by.includes(reader)).map(
        ({ start, channel }) => ({ channel, start: start + 0.04 * reader, duration: 0.5 }),
      ),
    );
  }
  await button(admin, 'Refresh').click();
  await heading(admin, 'Every scorer has finished').waitFor();
  const progress = READERS.map((name) => [name, '2 of 2 recordings', 'Finished']);
  assert.deepEqual(
    (await rowsOf(admin, 'Scorers')).map((row) => row.slice(0, 3)),
    progress,
  );

  const [download] = await Promise.all([
    admin.waitForEvent('download'),
    button(admin, 'Download marks (CSV)').click(),
  ]);
  const lines = readFileSync(await download.path(), 'utf8').split('\n');
  const counts = READERS.map((name) => lines.filter((line) => line.includes(name)).length);
  assert.deepEqual(counts, [7, 5, 5]);
}

async function cluster(study) {
  const { admin } = study;
  await link(admin, 'Clusters').click();
  const totals = () => termsOf(region(admin, 'Summary'));
  await becomes(totals, { Marks: '17', Clusters: '8', Kept: '6' });
  const sizes = await rowsOf(admin, 'Cluster sizes');
  assert.deepEqual(
    sizes.map((row) => row.at(-1)),
    ['2', '3', '3'],
  );

  await reading.clickAt(admin, 'Fp2-F8', 5.25);
  await heading(admin, 'Cluster 3: 2 scorers, kept').waitFor();
  const members = (await rowsOf(admin, 'Marks')).map(([name, channel]) => `${name} ${channel}`);
  assert.deepEqual(members.sort(), ['reader1 Fp2-F8', 'reader2 Fp2-F8']);
  for (const number of [4, 5]) {
    await button(admin, 'Next cluster').click();
    await admin.getByRole('heading', { name: `Cluster ${number}:` }).waitFor();
  }
  assert.equal((await reading.drawnPage(admin)).recording, study.recordings[1]);

  await button(admin, 'Save clustering').click();
  await link(admin, 'Create a classification trial').click();
  const fields = { 'Repeats (%)': '100' };
  await pages.createDraft(admin, { name: 'Second reading', fields });
  await pages.openTrial(admin);
}

async function classify({ readers }) {
  const orders = new Set();
  for (const [reader, page] of readers.entries()) {
    const shown = [];
    await pages.startScoring(page, 'Second reading');
    await reading.classifyAll(page, async () => {
      const about = await page.getByText(/^Item \d+ · /).textContent();
      const event = EVENTS.find(({ channel }) => about.includes(channel));
      const changesMind = reader === 0 && event === EVENTS[0] && shown.includes(event.channel);
      shown.push(event.channel);
      return KEYS[changesMind ? 'n' : event.classes[reader]];
    });
    const kept = EVENTS.filter(({ by }) => by.length > 1).map(({ channel }) => channel);
    assert.deepEqual([...shown].sort(), [...kept, ...kept].sort());
    orders.add(shown.join());
  }
  assert.ok(orders.size > 1, 'all three readers had the same order');
}

async function kappaReport({ admin, simulated }) {
  await link(admin, 'Report').click();
  // 12 of 18 pairs of answers agree. The classes have 5, 6 and 7 of the 18 answers.
  const [observed, chance] = [12 / 18, (5 ** 2 + 6 ** 2 + 7 ** 2) / 18 ** 2];
  const kappa = (po, pe) => fixed((po - pe) / (1 - pe));
  assert.deepEqual(await forestValues(admin, 'Agreement among all scorers'), {
    'Fleiss’ kappa': `${kappa(observed, chance)} moderate`,
    'Gwet’s AC1': kappa(observed, (1 - chance) / 2),
    'Krippendorff’s alpha': fixed(1 - ((1 - observed) * 17) / (18 * (1 - chance))),
    'Raw agreement': fixed(observed),
  });
  const matrix = (ab, ac, bc) => [
    ['reader2, reader1', ab],
    ['reader3, reader1', ac],
    ['reader3, reader2', bc],
  ];
  const cohen = async (of = '') =>
    pointsOnly(await chartTable(admin, `Cohen’s kappa by pair${of}`));
  await openTab(admin, 'Pairs');
  assert.deepEqual(
    await cohen(),
    matrix(kappa(5 / 6, 1 / 3), kappa(4 / 6, 1 / 3), kappa(3 / 6, 1 / 4)),
  );
  // Epileptiform or not: only reader3 differs, on one event.
  await admin.getByLabel('Classes compared').selectOption('epileptiform against the rest');
  const withThird = kappa(5 / 6, (2 * 1 + 4 * 5) / 36);
  assert.deepEqual(
    await cohen(': epileptiform against the rest'),
    matrix('1.000', withThird, withThird),
  );
  await openTab(admin, 'Classes');
  const epileptiform = pointsOnly(await rowsOf(admin, 'Each class against the rest')).at(-1);
  assert.equal(epileptiform[1], fixed(5 / 18));
  assert.equal(epileptiform[5], kappa(16 / 18, (5 ** 2 + 13 ** 2) / 18 ** 2));

  assert.deepEqual(await chartTable(admin, 'Answers by class'), [
    ['reader1', '2', '2', '2', '6'],
    ['reader2', '3', '1', '2', '6'],
    ['reader3', '1', '4', '1', '6'],
  ]);
  await openTab(admin, 'Self-agreement');
  assert.deepEqual(await forestValues(admin, 'Each scorer against their own repeats'), {
    reader1: `${kappa(5 / 6, 1 / 3)} 6 events, substantial`,
    reader2: '1.000 6 events, almost perfect',
    reader3: '1.000 6 events, almost perfect',
  });
  await openTab(admin, 'Overview');
  assert.equal(await admin.getByText('in this trial are simulated').count(), Number(simulated));
  const address = await link(admin, 'What events are, as JSON').getAttribute('href');
  const { fleiss } = await (await admin.request.get(address)).json();
  assert.equal(fixed(fleiss.value), kappa(observed, chance));
}

async function fReport({ admin }) {
  await tab(admin, 'Trials').click();
  await link(admin, 'First reading').click();
  await link(admin, 'Report').click();
  const row = (a, b, marksA, marksB, both) => [
    ...[a, b, 2, marksA, marksB].map(String),
    ...[both / marksA, both / marksB, (2 * both) / (marksA + marksB)].map(fixed),
  ];
  await openTab(admin, 'Pairs');
  for (const match of ['edge', 'time']) {
    await admin.getByLabel('Marks match by').selectOption(match);
    await drawnTab(admin, 'Pairs');
    const rows = pointsOnly(await rowsOf(admin, `F by ${match}`));
    assert.deepEqual(
      rows.map((cells) => cells.slice(0, 8)),
      [
        row('reader1', 'reader2', 7, 5, 5),
        row('reader1', 'reader3', 7, 5, 4),
        row('reader2', 'reader3', 5, 5, 3),
      ],
    );
  }
}

async function blinding({ readers, traffic, server, marking, files }) {
  const marks = await server.admin.list(`/trials/${marking}/annotations`);
  for (const [reader, page] of readers.entries()) {
    // By now there is everything to leak, so each reader looks at their marks once more.
    await pages.startScoring(page, 'First reading');
    await reading.finished(page).waitFor();
    const received = await traffic[reader]();
    const name = READERS[reader];
    for (const { id, scorer } of marks) assert.equal(received.includes(id), scorer === name, id);
    const secrets = [
      ...READERS.filter((other) => other !== name),
      ...files.map((f) => basename(f)),
    ];
    assert.deepEqual(
      secrets.filter((secret) => received.includes(secret)),
      [],
    );
  }
}

async function walk(t, files, simulated) {
  const [server, browser] = await Promise.all([startServer(), launchBrowser()]);
  t.after(() => Promise.all([browser.close(), server.stop()]));
  const admin = await browser.signIn(server, server.admin);
  const study = { server, browser, admin, files, simulated };
  const steps = [setUp, splitView, mark, cluster, classify, kappaReport, fReport, blinding];
  for (const step of steps) await step(study);
}

test('a whole study on real recordings', needsSharedData, (t) => {
  const files = ['iiic/Sample05.edf', 'eegmmidb/S003R01.edf'];
  return walk(
    t,
    files.map((file) => sharedData('recordings', file)),
    false,
  );
});

test('a whole study on simulated recordings', (t) => {
  const files = ['1', '2'].map((seed) => {
    const file = join(scratch(), `clip-${seed}.edf`);
    assert.equal(eegnet(['simulate', file, '--seed', seed, '--duration', '20']).status, 0);
    return file;
  });
  return walk(t, files, true);
});
