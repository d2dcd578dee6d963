// The table is Krippendorff's example of 4 observers and 12 units. He gives its alphas, and Gwet's
// handbook its other coefficients; the rest is worked out in the comments.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { eegnet } from '../support/program.js';
import { startServer } from '../support/server.js';
import { simulatedStudy } from '../support/simulated-study.js';
import {
  addDataset,
  assertNear,
  clip,
  finish,
  mark,
  openTrial,
  refused,
} from '../support/study.js';

const server = await startServer();
after(() => server.stop());
const { admin } = server;
const panel = await Promise.all(['a', 'b', 'c', 'd'].map((name) => server.addUser(name)));
const [a, b, c, d] = panel;
const judge = await server.addUser('judge');

const TABLE = ['123321412...', '1233224125.3', '.3332342251.', '12332441251.'];
const classes = ['one', 'two', 'three', 'four', 'five'];

// Six recordings in two datasets, with two items each: at 1 s on F7-T7, and at 5 s on F8-T8.
const sites = [];
for (const count of [4, 2])
  sites.push(
    await addDataset(
      admin,
      Array.from({ length: count }, () => clip()),
    ),
  );
const recordings = sites.flatMap((site) => site.recordings);
const marking = await openTrial(admin, [a], {
  dataset: sites[0],
  dataset_ids: sites.map(({ id }) => id),
});
for (const [i, recording_id] of recordings.entries()) {
  await mark(a, marking, {
    recording_id,
    channel: i % 2 ? 'f7-t3' : 'F7-T7',
    montage: 'double_banana',
  });
  await mark(a, marking, { recording_id, start: 5, channel: 'F8-T8', montage: 'tcp' });
}
await finish(a, marking, recordings);
const clustering_id = (await admin.post(`${marking.path}/clusterings`, { min_scorers: 1 })).id;
const numberOf = (item) => 2 * recordings.indexOf(item.recording_id) + (item.start > 1 ? 2 : 1);

/** `row` has a digit for each item's class, "?" for cannot read and "." for no answer. */
async function answer(scorer, trial, row, { names = classes, backwards = false } = {}) {
  const items = await scorer.list(`${trial.path}/items`);
  for (const item of backwards ? items.reverse() : items) {
    const cell = row[numberOf(item) - 1];
    const body = cell === '?' ? { cannot_read: true } : { class: names[cell - 1] };
    if (cell !== '.') await scorer.put(`${trial.path}/items/${item.id}/classification`, body);
  }
}

async function answered(scorers, rows, fields, options) {
  const trial = await openTrial(admin, scorers, { clustering_id, classes, ...fields });
  const names = fields?.classes;
  await Promise.all(rows.map((row, i) => answer(scorers[i], trial, row, { names, ...options })));
  if (!options?.open) await admin.post(`${trial.path}/close`);
  return { ...trial, report: (query) => admin.get(`${trial.path}/reports/${query}`) };
}

const leftOut = ({ provenance }) =>
  provenance.exclusions.map(({ what, count }) => `${what} ${count}`);
const verdicts = ({ items }) =>
  items.map((item) => classes.indexOf(item.class) + 1 || '.').join('');
const published = await answered(panel, TABLE, { ordered: true });

test('the published table gives its published figures, with the flow of counts', async () => {
  const report = await published.report('kappa');
  assertNear(report.alpha.value, 0.743, 5e-4);
  assertNear(report.ordinal_alpha.value, 0.815, 5e-4);
  assertNear(report.raw_agreement.value, 9 / 11);
  assertNear(report.fleiss.value, 0.76117, 5e-6);
  assertNear(report.ac1.value, 0.77544, 5e-6);
  assertNear(report.weighted.quadratic.value, 0.86494, 5e-6);
  assertNear(report.ac2.quadratic.value, 0.914, 5e-4);
  assert.deepEqual([report.fleiss.strength, report.ac1.strength], ['substantial', undefined]);
  assert.ok(report.fleiss.low < report.fleiss.value && report.fleiss.value < report.fleiss.high);
  // Where a said "one", b said so twice and "two" once.
  assert.deepEqual(report.pairs[0].confusion[0], [2, 1, 0, 0, 0]);
  assert.deepEqual(report.flow, {
    marked: 12,
    clustered: 12,
    kept: 12,
    practice: 0,
    withdrawn: 0,
    items: 12,
    answered: 12,
    votes: 41,
  });
  assert.deepEqual(leftOut(report), ['unanswered 7']);
  const { program, version, inputs, resampling } = report.provenance;
  assert.equal(`${program} ${version}\n`, eegnet(['--version']).stdout);
  assert.deepEqual([inputs.clustering.id, inputs.datasets.length], [clustering_id, 2]);
  assert.deepEqual(
    [resampling.unit, resampling.units, resampling.resamples],
    ['recording', 6, 1000],
  );
});

test('the seed alone moves an interval', async () => {
  const usual = await published.report('kappa');
  assert.deepEqual(await published.report('kappa'), usual);
  const other = await published.report('kappa?seed=7&resamples=100');
  assert.equal(other.fleiss.value, usual.fleiss.value);
  assert.notEqual(other.fleiss.low, usual.fleiss.low);
  assert.equal(other.provenance.resampling.seed, 7);
  assert.equal((await published.report('kappa?resamples=0')).fleiss.low, null);
});

test('neither the order of answers nor the names of scorers changes a figure', async () => {
  const renamed = await answered([d, c, b, a], TABLE, { ordered: true }, { backwards: true });
  const same = (one, other) => {
    if (typeof one === 'number') return assertNear(other, one);
    if (!one || typeof one !== 'object') return assert.equal(other, one);
    for (const key of Object.keys(one)) same(one[key], other[key]);
  };
  const both = (query) => Promise.all([published.report(query), renamed.report(query)]);
  const [first, second] = await both('kappa');
  for (const name of ['fleiss', 'ac1', 'alpha', 'weighted', 'ac2', 'confusion'])
    same(first[name], second[name]);
  same(first.pairs[0].cohen, second.pairs[5].cohen);
  const fitted = await both('consensus?method=dawid_skene&resamples=0');
  assert.equal(verdicts(fitted[0]), verdicts(fitted[1]));
  same(fitted[0].members[0].by_class, fitted[1].members[3].by_class);
  same(...(await both('panel-size')).map((curve) => curve.sizes));
});

test('splits of the items, the classes and the readers', async () => {
  const split = async (by) => (await published.report(`kappa?split=${by}`)).split;
  const sizes = ({ strata }) => strata.map(({ name, items }) => `${name} ${items}`);
  // The odd items are unanimous. The even ones agree in 1/2, 1, 0, 1/2 and 1 of their pairs.
  const channels = await split('channel');
  assert.deepEqual(sizes(channels), ['F7-T7 6', 'F8-T8 6']);
  assert.equal(channels.strata[0].fleiss.value, 1);
  assertNear(channels.strata[1].raw_agreement.value, 3 / 5);
  assert.deepEqual(sizes(await split('montage')), ['double_banana 6', 'tcp 6']);
  assert.deepEqual(sizes(await split('dataset')), [
    `Clips (${sites[0].id}) 8`,
    `Clips (${sites[1].id}) 4`,
  ]);
  const whole = await published.report('kappa?split=class');
  for (const { name, fleiss } of whole.split.strata)
    assertNear(fleiss.value, whole.by_class[name].fleiss.value);

  assert.deepEqual(sizes(await split('affiliation')), ['null 12']);
  for (const [i, { id }] of panel.entries())
    await admin.ok('PATCH', `/users/${id}`, { group: i % 2 ? 'west' : 'east', years: 4 * i + 1 });
  const groups = await split('group');
  const east = await published.report(`kappa?scorers=${a.id},${c.id}`);
  // a and c share items 2 to 9, and differ on three.
  assertNear(east.raw_agreement.value, 5 / 8);
  assert.deepEqual(leftOut(east), ['unanswered 5', 'other_scorers 22']);
  assert.deepEqual(groups.strata[0].fleiss, east.fleiss);
  const [{ a: first, b: second, difference }] = groups.comparisons;
  assert.deepEqual([first, second], ['east', 'west']);
  assertNear(difference.value, east.fleiss.value - groups.strata[1].fleiss.value);
  assert.deepEqual(
    (await split('years')).strata.map(({ name, scorers }) => `${name}: ${scorers.length}`),
    ['0 to 4 years: 1', '5 to 9 years: 2', '10 to 19 years: 1'],
  );
});

test('items come most disputed first, and each method gives its consensus', async () => {
  const matrix = await published.report('items');
  assert.deepEqual(matrix.items.map(numberOf), [6, 2, 8, 3, 4, 5, 7, 9, 1, 10, 11, 12]);
  assert.deepEqual(
    [0, 1, 3, 11].map((rank) => matrix.items[rank].dispute),
    [1, 0.5, 0, null],
  );
  for (const item of matrix.items)
    assert.deepEqual(
      item.votes.map((vote) => (vote === null ? '.' : `${vote + 1}`)),
      TABLE.map((row) => row[numberOf(item) - 1]),
    );
  const top = await published.report('items?limit=1');
  assert.deepEqual([top.total, top.disputed, top.items], [12, 3, [matrix.items[0]]]);

  const majority = await published.report('consensus');
  assert.equal(verdicts(majority), '12332.412513');
  assert.equal(verdicts(await published.report('consensus?method=at_least')), '12332.4125..');
  assert.equal(verdicts(await published.report('consensus?k=4')), '..332.4.2...');
  // Without c, item 6 is tied. c misses item 2 of the others' three "two"s, and adds item 8.
  const { items, unresolved, raw_agreement, by_class } = majority.members[2];
  assert.deepEqual([items, unresolved], [9, 1]);
  assertNear(raw_agreement.value, 7 / 9);
  assertNear(by_class.two.sensitivity.value, 2 / 3);
  assertNear(by_class.two.specificity.value, 5 / 6);
  const fitted = await published.report('consensus?method=dawid_skene');
  assert.match(verdicts(fitted), /^12332.41251.$/);
  assert.equal(fitted.model.readers.length, 4);
  // On the 8 items that all four read, two readers agree in (5 + 1/2 + 1/2) / 8 of cases.
  const curve = await published.report('panel-size');
  assert.deepEqual([curve.items, curve.sizes.length], [8, 4]);
  assertNear(curve.sizes[0].raw_agreement.value, 6 / 8, 0.02);
});

test('a later round replaces votes; an adjudicator decides but does not vote', async () => {
  const trial = await answered(panel, TABLE, {}, { open: true });
  const round = { rule: 'not_unanimous', cut_short: true };
  await admin.post(`${trial.path}/rounds`, round);
  await answer(c, trial, '.2.....1....');
  await admin.post(`${trial.path}/rounds`, { ...round, adjudicator_id: judge.id });
  await answer(judge, trial, '.....4......');

  const blind = await trial.report('kappa');
  assertNear(blind.fleiss.value, 0.76117, 5e-6);
  assert.deepEqual([blind.independent, blind.last_round, blind.adjudicators], [true, 3, ['judge']]);
  assert.deepEqual(leftOut(blind), ['unanswered 7', 'later_rounds 3']);
  const [, ofFirst, ofConsensus] = (await trial.report('study')).methods.split('Left out of the ');
  assert.match(ofFirst, /^first round's agreement: 7 .*; 3 /);
  assert.match(ofConsensus, /^consensus: .*answered again/);
  const [second, third] = [
    await trial.report('kappa?round=2'),
    await trial.report('kappa?round=latest'),
  ];
  assertNear(second.raw_agreement.value, 10 / 11);
  assert.equal(second.independent, false);
  assert.match(second.cautions[0], /not independent/);
  assert.deepEqual([third.fleiss, third.pairs], [second.fleiss, second.pairs]);
  assert.deepEqual(leftOut(third), ['unanswered 7', 'replaced 2', 'rulings 1']);

  assert.equal(verdicts(await trial.report('consensus?round=2')), '12332.412513');
  const final = await trial.report('consensus');
  assert.equal(verdicts(final), '123324412513');
  assert.deepEqual([final.resolved, final.unresolved, final.adjudicated], [12, 0, 1]);
  assertNear(final.members[2].raw_agreement.value, 7 / 9);

  const study = await trial.report('study?resamples=0');
  assert.match(study.methods, /still open/);
  assert.deepEqual([study.kappa.round, study.final_kappa.round], [1, 3]);
  assert.match(
    study.methods,
    /round 2, 3 items went back.*not independent.*round 3, 1 item went to adj/,
  );
});

test('what is left out is counted, by its reason', async () => {
  const trial = await answered([a, b], ['1?3321412111', '123322412111']);
  const [disputed, ...others] = (await trial.report('items')).items;
  assert.equal(numberOf(disputed), 6);
  for (const [{ id }, reason] of [
    [disputed, 'Flat'],
    [others[0], '=Noise'],
    [others[1], 'Flat'],
  ])
    await admin.put(`${trial.path}/withdrawals/${id}`, { reason });
  const report = await trial.report('kappa');
  assert.deepEqual([report.items, report.fleiss.value, report.flow.withdrawn], [9, 1, 3]);
  assert.deepEqual(leftOut(report), ['withdrawn 1', 'withdrawn 2', 'cannot_read 1']);
  assert.equal(report.provenance.exclusions[1].reason, 'Flat');
  assert.match(`${await trial.report('kappa?format=csv')}`, /,reason,,,,'=Noise,/);

  const practised = await answered([a, b], ['111122223333', '111122223333'], {
    practice_items: 2,
    repeat_fraction: 0.5,
  });
  const counted = await practised.report('kappa');
  assert.deepEqual([counted.items, counted.flow.votes, counted.repeats[0].items], [10, 20, 5]);
  assert.deepEqual(leftOut(counted), ['practice 2', 'repeats 10']);
});

test('against another trial, items match by place and classes by name', async () => {
  const later = await answered([a, judge], ['212212123...'], { classes: ['two', 'one', 'new'] });
  const { against } = await later.report(`kappa?against=${published.id}`);
  assert.deepEqual(against.classes, ['two', 'one', 'new', 'three', 'four', 'five']);
  assert.deepEqual([against.items, against.scorers.map(({ scorer }) => scorer)], [12, ['a']]);
  // Then 3 "one" and 3 "two" of 9, now 5 and 3, and 5 answers are the same: pe = 24/81.
  assertNear(against.scorers[0].cohen.value, (45 - 24) / (81 - 24));
  assert.deepEqual(against.scorers[0].confusion[0], [2, 0, 1, 0, 0, 0]);
});

test('one class, one scorer, no answers, and a scorer who stopped part-way', async () => {
  const isNull = (figure) =>
    assert.deepEqual([figure.value, typeof figure.reason], [null, 'string']);
  const trial = await answered([a, b, c], ['111111111111', '1111........']);
  const alike = await trial.report('kappa');
  [alike.fleiss, alike.alpha, alike.pairs[0].cohen].forEach(isNull);
  assert.deepEqual([alike.raw_agreement.value, alike.pairs[0].items], [1, 4]);
  for (const [{ id }, items] of [
    [a, 12],
    [c, 0],
  ]) {
    const { kappa, consensus, methods } = await trial.report(`study?scorers=${id}`);
    assert.deepEqual([kappa.items, kappa.pairs, consensus.resolved], [items, [], items]);
    assert.match(methods, /could not be measured/);
    [kappa.fleiss, kappa.raw_agreement].forEach(isNull);
  }
  // On the 6 items that both read: po = 5/6, pe = (2 + 6 + 4) / 36.
  const partial = await answered([a, b], ['123321412555', '123322......']);
  assertNear((await partial.report('kappa')).pairs[0].cohen.value, 3 / 4);
});

/** Checks a report's CSV, and gives a function that finds its rows. */
async function table(query, trial = published) {
  const { headers, body } = await admin.send('GET', `${trial.path}/reports/${query}?format=csv`);
  assert.match(headers.get('content-disposition'), new RegExp(`${query}\\.csv`));
  const split = (line) =>
    [...`${line},`.matchAll(/("(?:[^"]|"")*"|[^,]*),/g)].map((cell) => cell[1]);
  const [header, ...rows] = `${body}`.trimEnd().split('\r\n').map(split);
  for (const row of rows) assert.equal(row.length, header.length);
  const names = rows.map((row) => row.slice(0, header.indexOf('value')).join());
  assert.equal(new Set(names).size, rows.length, 'Two rows have one name.');
  const objects = rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
  for (const { value } of objects) assert.ok(Number.isFinite(+value), value);
  return (wanted) =>
    objects.filter((row) => Object.keys(wanted).every((key) => row[key] === wanted[key]));
}

test('CSV has the figures of the JSON, and says how they were made', async () => {
  const [kappa, json] = [await table('kappa'), await published.report('kappa')];
  const [pair] = kappa({
    section: 'by_class.pairs',
    class: 'two',
    scorer: 'a',
    other_scorer: 'c',
    measure: 'cohen',
  });
  const { value, low, high } = json.by_class.two.pairs[1].cohen;
  assert.deepEqual([+pair.value, +pair.low, +pair.high], [value, low, high]);
  assert.equal(
    kappa({ section: 'pairs', other_scorer: 'b', class: 'one', other_class: 'two' })[0].value,
    '1',
  );
  assert.equal(kappa({ measure: 'seed' })[0].value, '1');
  assert.equal(kappa({ measure: 'version' })[0].text, json.provenance.version);
  assert.equal(kappa({ level: 'unanswered', measure: 'count' })[0].value, '7');
  const votes = (await table('items'))({
    measure: 'vote',
    recording_id: `${recordings[2]}`,
    start: '5',
  });
  assert.deepEqual(
    votes.map(({ scorer, text }) => `${scorer} ${text}`),
    ['a one', 'b two', 'c three', 'd four'],
  );
  for (const name of ['consensus', 'panel-size', 'study']) await table(name);
});

test('the study report holds the others, and its methods follow the settings', async () => {
  const study = await published.report('study');
  assert.deepEqual(study.kappa, await published.report('kappa'));
  assert.deepEqual(study.items, await published.report('items'));
  assert.deepEqual(study.f_score, await admin.get(`${marking.path}/reports/f-score`));
  assert.deepEqual([study.marking_trial.id, study.clusters.totals.kept], [marking.id, 12]);
  assert.deepEqual(
    study.splits.map(({ by }) => by),
    ['dataset', 'montage', 'channel', 'group'],
  );
  for (const words of [
    '4 readers and 6 EEG recordings (2.0 minutes in all); no patient',
    'ordered scale "one", "two"',
    '41 classifications of 12 items',
    '1000 resamples of recordings',
  ])
    assert.ok(study.methods.includes(words), `${words}: ${study.methods}`);
  assert.doesNotMatch(study.methods, /simulated|practice|second time|round|still open/i);

  const limited = await answered([a, b], ['111122223333', '111122223333'], {
    hide_age_and_state: true,
    practice_items: 1,
    repeat_fraction: 0.25,
    display_limits: { montage: ['double_banana'], hff: [70, null] },
  });
  const { methods } = await limited.report('study?k=2&resamples=0');
  assert.match(
    methods,
    /hidden too.*1 practice item\. 25%.*double banana.*70 Hz or off.*at least 2;.*No intervals/,
  );
  assert.doesNotMatch(methods, /weights/);
  const marks = await admin.get(`${marking.path}/reports/study`);
  assert.deepEqual([marks.kappa, marks.provenance.inputs.clustering.id], [null, clustering_id]);
  assert.doesNotMatch(marks.methods, /kappa/);
});

test("the methods give F's own thresholds, the filter and each model that is reported", async () => {
  const { methods } = await published.report('study');
  assert.match(methods, /classify each previously marked event on the ordered scale/);
  assert.match(methods, /also estimated with Dawid and Skene's model/);
  const modelled = await published.report('study?method=dawid_skene&resamples=0');
  assert.equal(modelled.methods.match(/Dawid/g).length, 1);

  const study = await simulatedStudy(admin, { clips: 1, readers: 2, seconds: 10, seed: 2 });
  const { id } = await admin.post(`${study.path}/clusterings`, {
    delta: 0.6,
    polarity: 'absolute',
  });
  const marks = await admin.get(`${study.path}/reports/study?clustering_id=${id}`);
  for (const words of [
    'overlap method (absolute correlation of at least 0.6, overlap of at least 0.5)',
    'by waveform (signed correlation of at least 0.35, overlap of at least 0.5)',
    'at most 50 ms apart',
    'band-pass of 1-70 Hz',
  ])
    assert.ok(marks.methods.includes(words), `${words}: ${marks.methods}`);
});

test("a clustering's choices and corrections reach the flow, and simulated data say so", async () => {
  const study = await simulatedStudy(admin, { clips: 2, readers: 3, seconds: 10 });
  const report = (query) => admin.get(`${study.path}/reports/${query}`);
  const { panel: readers } = await report('kappa');
  const scorer_ids = readers.slice(0, 2).map(({ id }) => id);
  const saved = await admin.post(`${study.path}/clusterings`, { scorer_ids });
  const kept = saved.clusters.filter((cluster) => cluster.kept);
  const edits = [{ action: 'exclude', marks: [kept[0].centre] }];
  const { id } = await admin.post(`/clusterings/${saved.id}/edits`, { edits });
  const { kappa, methods, simulated } = await report(`study?clustering_id=${id}`);
  assert.deepEqual(
    [kappa.flow.marked, kappa.items, kappa.with_not_marked.items, kappa.panel.length],
    [study.marks.length, kept.length - 1, saved.clusters.length - 1, 2],
  );
  assert.deepEqual(leftOut(kappa), [
    `not_clustered ${study.marks.filter(({ scorer }) => scorer === readers[2].name).length}`,
    `not_kept ${saved.clusters.length - kept.length}`,
    'excluded 1',
  ]);
  assert.equal(simulated, true);
  assert.match(
    methods,
    /from 1 patient\. Simulated recordings: 2 of 2.*imported.*1 correction.*too few independent/,
  );
  assert.doesNotMatch(methods, /withheld|random order/);
  assert.ok((await table('study', study))({ section: 'clusters.checks.dropped' }).length > 0);
});

test('a bad query is refused with its cause, and so is a reader who is still blind', async () => {
  const ask = (query, who = admin, trial = published) =>
    who.send('GET', `${trial.path}/reports/${query}`);
  await refused(ask('kappa?round=2'), 400, 'unknown_round', /last is round 1/);
  await refused(ask(`kappa?scorers=${judge.id}`), 400, 'unknown_scorer');
  await refused(ask('items', admin, marking), 409, 'wrong_mode');
  await refused(ask(`kappa?against=${marking.id}`), 409, 'wrong_mode');
  for (const query of [
    'round=0',
    'scorers=a',
    'scorers=',
    'resamples=5',
    'split=age',
    'format=xml',
    `against=${published.id}`,
  ])
    await refused(ask(`kappa?${query}`), 400, 'bad_field', new RegExp(query.split('=')[0]));
  await refused(ask('consensus?method=majority&k=2'), 400, 'bad_field', /'k'/);

  const reading = await openTrial(admin, [admin], { dataset: sites[1] });
  for (const name of ['kappa', 'items', 'consensus', 'panel-size', 'study']) {
    await refused(ask(name), 403, 'blinded');
    assert.equal((await ask(name, a)).status, 403);
  }
  await admin.post(`${reading.path}/close`);
});

test('patients are resampled where given, and the clips of one recording go together', async () => {
  const units = async (trial) => {
    const { provenance } = await admin.get(`${trial.path}/reports/kappa`);
    return [provenance.resampling.unit, provenance.resampling.units];
  };
  const setPatient = (id, patient) => admin.ok('PATCH', `/recordings/${id}`, { patient });
  for (const id of recordings.slice(0, 2)) await setPatient(id, 'P1');
  assert.deepEqual(await units(published), ['patient_or_recording', 5]);
  for (const id of recordings.slice(2)) await setPatient(id, 'P2');
  assert.deepEqual(await units(published), ['patient', 2]);
  const { fleiss } = await published.report('kappa');
  assert.deepEqual([fleiss.low, typeof fleiss.interval_reason], [null, 'string']);

  const [parents, dataset] = [await addDataset(admin, [clip()]), await addDataset(admin, [clip()])];
  for (const start of [0, 5])
    await admin.post(`/recordings/${parents.recordings[0]}/clips`, {
      start,
      duration: 5,
      dataset_id: dataset.id,
      name: `${start}.edf`,
    });
  const wholes = await openTrial(admin, [a], { dataset, mode: 'classify_recording' });
  assert.deepEqual(await units(wholes), ['recording', 2]);
  const { items, flow } = await admin.get(`${wholes.path}/reports/items`);
  assert.deepEqual([items.length, items[0].start, flow.marked], [3, null, null]);
});

test('a correction after reading makes a report stale', async () => {
  assert.equal((await published.report('kappa')).stale, false);
  await admin.ok('PATCH', `/recordings/${recordings[0]}/channels`, {
    channels: [{ index: 0, bad: true }],
  });
  const { stale, cautions } = await published.report('study?resamples=0');
  assert.equal(stale, true);
  assert.match(
    cautions.join(' '),
    /after the clustering.*1 recording were corrected after reading/,
  );
});
