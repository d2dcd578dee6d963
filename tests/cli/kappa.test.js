import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { eegnet, eegnetJson, needsSharedData, scratch, sharedData } from '../support/program.js';

const file = join(scratch(), 'ratings.csv');

function run(table, ...flags) {
  writeFileSync(file, table);
  return eegnet(['kappa', file, ...flags]);
}

function kappa(table, ...flags) {
  const { status, stdout, stderr } = run(table, ...flags);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

/** `printed` is text, so that its number of decimals gives the tolerance. */
function roundsTo(figure, printed) {
  assert.equal(figure.value.toFixed(printed.split('.')[1].length), printed.replace(/^\./, '0.'));
}

function hasReason(figure) {
  assert.deepEqual(Object.keys(figure), ['value', 'reason']);
  assert.equal(figure.value, null);
  assert.match(figure.reason, /\w+ \w+/);
}

const shared = (name, ...flags) => eegnetJson(['kappa', sharedData('agreement', name), ...flags]);

test("the first eegNet trial's 44 published kappas", needsSharedData, () => {
  // Pressly (2010): pairs 1-2, 1-3, ... 6-7.
  const allClasses = `.7695 .7712 .6099 .7458 .7532 .7235 .7339 .6293 .7150 .7514 .6448
    .5830 .7061 .6939 .6781 .5849 .5719 .5063 .7461 .6747 .6883`;
  const epileptiform = `.7591 .6305 .4088 .6425 .4990 .3266 .5132 .4031 .5081 .5390 .3641
    .3547 .5677 .3914 .2702 .4375 .3300 .1291 .5117 .3382 .4294`;
  const report = shared('pressly-2010-trial1.csv');
  assert.equal(report.items, 828);
  for (const [part, fleiss, cohens] of [
    [report, '.67597', allClasses],
    [report.by_class.epileptiform, '.43439', epileptiform],
  ]) {
    roundsTo(part.fleiss, fleiss);
    assert.equal(part.pairs.length, 21);
    cohens.split(/\s+/).forEach((cohen, i) => roundsTo(part.pairs[i].cohen, cohen));
  }
});

test('the other public tables give their known figures', needsSharedData, () => {
  const diagnoses = shared('fleiss1971_diagnoses.csv');
  roundsTo(diagnoses.fleiss, '.430245');
  roundsTo(diagnoses.alpha, '.433410');
  const sparse = shared('krippendorff_4x12.csv');
  roundsTo(sparse.alpha, '.74342');
  roundsTo(sparse.fleiss, '.76117');
  roundsTo(sparse.ac1, '.77544');
  const experts = shared('iiic-experts.csv', '--resamples', '100');
  assert.ok(experts.alpha.low < 0.435 && experts.alpha.high > 0.437 && experts.alpha.high < 0.445);
  roundsTo(experts.alpha, '.435885');
  const counts = experts.scorers.flatMap((scorer) => Object.values(scorer.class_counts));
  assert.equal(
    counts.reduce((a, b) => a + b),
    247621,
  );
});

test('a rare class gives high agreement, a negative kappa and a high AC1', () => {
  const rows = [...Array(90).fill('no,no'), ...Array(5).fill('no,yes'), ...Array(5).fill('yes,no')];
  const report = kappa(`item,a,b\n${rows.map((row, i) => `${i},${row}`).join('\n')}`);
  roundsTo(report.raw_agreement, '.900');
  roundsTo(report.pairs[0].cohen, '-0.053');
  roundsTo(report.ac1, '.890');
  assert.equal(report.pairs[0].cohen.strength, 'none');
});

const clean = 'item,zed,Amy,bob\n1,spike,spike,normal\n2,normal,normal,normal\n3,spike,,spike\n';

test('the report has its fixed shape, with scorers sorted', () => {
  const report = kappa(clean);
  const why = 'An interval needs at least 5 resampling units.';
  const figure = (value) => ({ value, low: null, high: null, interval_reason: why });
  assert.deepEqual(report.classes, ['normal', 'spike']);
  assert.deepEqual(report.scorers, [
    { name: 'Amy', class_counts: { normal: 1, spike: 1 } },
    { name: 'bob', class_counts: { normal: 2, spike: 1 } },
    { name: 'zed', class_counts: { normal: 1, spike: 2 } },
  ]);
  assert.deepEqual(
    report.pairs.map(({ a, b, items, cohen }) => [a, b, items, cohen.value]),
    [
      ['Amy', 'bob', 2, 0],
      ['Amy', 'zed', 2, 1],
      ['bob', 'zed', 3, 0.4],
    ],
  );
  assert.deepEqual(report.pairs[0].raw_agreement, figure(0.5));
  assert.deepEqual(report.pairs[2].cohen, { ...figure(0.4), strength: 'fair' });
  assert.deepEqual(Object.keys(report.ac1), ['value', 'low', 'high', 'interval_reason']);
  const cohens = (part) => part.pairs.map((pair) => pair.cohen);
  assert.deepEqual(cohens(report.by_class.spike), cohens(report));
  assert.deepEqual(report.pairs[0].confusion.flat(), [1, 0, 1, 0]);
  roundsTo(report.by_class.spike.prevalence, (5 / 9).toFixed(6));
  roundsTo(report.by_class.spike.positive_agreement, (4 / 6).toFixed(6));
  roundsTo(report.by_class.spike.negative_agreement, (6 / 8).toFixed(6));
});

test('other layouts of the same votes give the same report', () => {
  const tables = [
    `Class;When;ITEM;Scorer\nspike;;3;bob\nspike;;1;zed\nspike;;1;Amy\nnormal;;1;bob\nNA;;3;Amy
     normal;;2;zed\nnormal;;2;Amy\nnormal;;２;bob\nspike;;3;zed`,
    clean.replace(',,', ',n/a,') + '4,NA,,\n',
    clean.replace('item', ''),
    ',item,zed,Amy,bob\n0,a,spike,spike,normal\n1,b,normal,normal,normal\n2,c,spike,NaN,spike\n',
    Buffer.from(`\ufeff${clean.replaceAll(',', '\t').replaceAll('\n', '\r\n')}`, 'utf16le'),
  ];
  for (const table of tables) assert.deepEqual(kappa(table), kappa(clean));
});

test('what had to be interpreted is told', () => {
  for (const [table, same, note] of [
    [clean.replace('spike', 'Spike'), clean, /class 'Spike' is read as 'spike'/],
    ['i,a,b\n1,ÄÖ,äö\n2,äö,x', 'i,a,b\n1,äö,äö\n2,äö,x', /'ÄÖ' is read as 'äö'/],
    ['i,a,b\n1,Да,да\n2,да,нет', 'i,a,b\n1,да,да\n2,да,нет', /'Да' is read as 'да'/],
    ['i,a,b\n1,e\u0301,é\n2,é,x', 'i,a,b\n1,é,é\n2,é,x', /is read as 'é'/],
    ['i,a,b\n1,1,1.0\n2,1,1.5', 'i,a,b\n1,1,1\n2,1,1.5', /'1.0' is read as '1'/],
    [`Round one\n${clean}`, clean, /Row 2 is read as the header/],
    [clean.replace(',,', ',NA,'), clean, /taken as missing votes: 1\./],
    [`# Round one, "pilot\n${clean}# end`, clean, /skipped as comments: 2\./],
    ['i,a,b,Notes\n1,x,y,hard', 'i,a,b\n1,x,y', /'Notes' is not counted/],
  ]) {
    assert.deepEqual(kappa(table), kappa(same));
    assert.match(run(table).stderr, note);
  }
  assert.match(run('i,age,a,b\n1,40,x,x\n2,50,y,x').stderr, /'age' shares no class/);
  assert.equal(run(clean).stderr, '');
  assert.equal(kappa('i,a,b\n1,+,-\n2,是,否\n3,1,10').classes.length, 6);
});

test('one class, no items and one scorer give null with a reason', () => {
  const oneClass = kappa('item,a,b\n1,x,x\n2,x,x\n');
  const noItems = kappa('item,a,b\n');
  const oneScorer = kappa('item,a\n1,x\n2,y\n');
  for (const report of [oneClass, noItems, oneScorer, kappa('item,scorer,class')]) {
    const classes = Object.values(report.by_class);
    const pairs = [report, ...classes].flatMap((part) => part.pairs);
    [report.fleiss, report.ac1, report.alpha].forEach(hasReason);
    [...classes.map((part) => part.fleiss), ...pairs.map((pair) => pair.cohen)].forEach(hasReason);
  }
  assert.equal(oneClass.raw_agreement.value, 1);
  assert.equal(oneClass.pairs[0].raw_agreement.value, 1);
  assert.equal(noItems.items, 0);
  hasReason(noItems.raw_agreement);
  assert.deepEqual([oneScorer.items, oneScorer.pairs], [2, []]);
});

test('a scorer who stopped part-way is compared on what both read', () => {
  const start = 'item,a,b\n1,x,x\n2,y,y\n3,x,y\n6,z,x\n7,z,z\n8,y,y\n';
  assert.deepEqual(kappa(`${start}4,x,\n5,z,\n`).pairs, kappa(start).pairs);
});

test('the limit on rows comes from the config', () => {
  const config = `${file}.ini`;
  writeFileSync(config, '[limits]\ntable_rows = 2\n');
  writeFileSync(file, clean);
  assert.match(eegnet(['kappa', file, '--config', config]).stderr, /limit of 2 rows/);
});

test('an ambiguous table is refused with the place of the fault', () => {
  const manyClasses = Array.from({ length: 1001 }, (_, i) => `${i},class${i}`).join('\n');
  for (const [table, message] of [
    ['item,scorer,class\n1,a,x\n1,b,x\n1,A,y\n', /Rows 2 and 4 .* scorer 'a' on item '1'/],
    ['item,a,b\n1,,x\n2,x,x\n1,y,\n', /Rows 2 and 4 .* id '1'/],
    ['item,rater,label\n1,a,x\n1,b,x\n', /item,scorer,class/],
    ['item,scorer,class\n1,,x\n', /Row 2, column 2 \(scorer\)/],
    ['item,a,b\n,x,x\n', /Row 2, column 1 \(item\): the item has no id/],
    ['item,a,b\n1,x\n', /Row 2, column 3: The row ends after column 2/],
    ['item,a,b\n1,x,y,z\n', /Row 2, column 4/],
    ['item,,b\n1,x,y\n', /Row 2, column 2 .* no scorer/],
    ['item,Zoë,ZOË\n1,x,y\n', /Row 1, column 3/],
    ['item,a,b\n#REF!,x,x\n', /Row 2, column 1 .* spreadsheet's error/],
    ['item,a,b\n1,x,#REF!\n', /Row 2, column 3 \(b\)/],
    ['item,a,b\n1,x,"y\n2,x,y"\n', /Row 2, column 3 .* line break/],
    ['1,x,y\n2,x,x\n3,y,y\n', /Row 1 holds votes/],
    ['item a b\n1 x y\n', /names no scorer/],
    [`item,a\n${manyClasses}`, /more than 1000 different classes/],
  ]) {
    const { status, stdout, stderr } = run(table);
    assert.deepEqual([status, stdout], [1, ''], table);
    assert.match(stderr, message);
  }
  assert.match(eegnet(['kappa', `${file}.absent`]).stderr, /No such file/);
  assert.match(eegnet(['kappa', scratch()]).stderr, /directory/);
  assert.equal(eegnet(['kappa']).status, 2);
});

/** 12 patients of 10 items, on which six readers agree more for some patients than for others. */
const study = Array.from({ length: 120 }, (_, i) => {
  const patient = Math.floor(i / 10);
  const errs = (reader) => (i * 7 + reader * reader * 5 + i * reader) % 23 < patient;
  const step = (reader) => (i + (errs(reader) ? 1 + (reader % 2) : 0)) % 3;
  return [i, `P${patient}`, ...[1, 2, 3, 4, 5, 6].map((r) => ['low', 'mid', 'high'][step(r)])];
});
const wide = ['item,Patient ID,a,b,c,d,e,f', ...study].join('\n');
const flags = [
  '--scale=low, mid,high',
  '--consensus=dawid_skene',
  '--panel-size',
  '--resamples=100',
  '--group=a,b,c',
  '--group=d,e,f',
];

function* figuresIn(json) {
  if (json === null || typeof json !== 'object') return;
  if ('value' in json) yield json;
  else for (const part of Object.values(json)) yield* figuresIn(part);
}

test('a patient column gives the units, and the report says how it was made', () => {
  const report = kappa(wide, '--seed', '7');
  const { inputs, resampling, version } = report.provenance;
  assert.deepEqual(inputs, { table: 'ratings.csv', votes: 720, items: 120, scorers: 6 });
  assert.deepEqual(
    { ...resampling, method: '' },
    { seed: 7, resamples: 1000, unit: 'patient', units: 12, method: '' },
  );
  assert.match(version, /^\d+\.\d+/);
  for (const { low, value, high } of figuresIn(report)) assert.ok(low < value && value < high);
  assert.notEqual(kappa(wide).fleiss.low, report.fleiss.low);

  const bare = kappa(wide.replace(/P\d+/g, ''));
  assert.equal(bare.provenance.resampling.unit, 'item');
  assert.ok(Math.abs(bare.fleiss.value - report.fleiss.value) < 1e-12);
  assert.ok(bare.fleiss.low > report.fleiss.low && bare.fleiss.high < report.fleiss.high);
  assert.equal(kappa(wide, '--resamples', '0').fleiss.low, null);
});

test('layout, order and names change no figure and no interval', () => {
  const report = kappa(wide, ...flags);
  assert.deepEqual(report.classes, ['low', 'mid', 'high']);
  assert.ok(report.ac2.linear.low && report.pairs[0].weighted.quadratic.high);
  assert.deepEqual(
    report.consensus.items.map((item) => item.id),
    study.map(([id]) => `${id}`),
  );
  const votes = study.flatMap(([item, patient, ...classes]) =>
    classes.map((vote, i) => ['abcdef'[i], item, vote, `${patient}x`]),
  );
  const long = ['scorer,item,class,patient', ...votes.reverse()].join('\n');
  assert.deepEqual(kappa(long, ...flags), report);

  const swapped = kappa(wide.replace('a,b,c,d,e,f', 'c,a,b,f,e,d'), ...flags);
  const all = (json) => [...figuresIn(json)].map((figure) => JSON.stringify(figure)).sort();
  assert.deepEqual(all(swapped), all(report));
});

test('consensus by votes, and the report as CSV', () => {
  const { consensus } = kappa(clean, '--consensus', 'at_least', '--k', '3');
  assert.deepEqual(
    consensus.items.map((item) => item.class),
    [null, 'normal', null],
  );
  const { value, low, high } = kappa(wide).fleiss;
  const { stdout } = run(wide, '--format', 'csv');
  assert.ok(stdout.includes(`,fleiss,${value},${low},${high},`));
  assert.match(stdout, /,seed,1,.*[^\n]\r\n$/s);
});

test('bad patients, scales, groups and flags are refused', () => {
  for (const [table, options, status, message] of [
    ['item,patient,a\n1,p,x\n2,,x', '', 1, /Row 3, column 2 .* patient is missing/],
    ['item,scorer,class,patient\n1,a,x,p\n1,b,x,q', '', 1, /Rows 2 and 3 .* different patients/],
    [clean, '--scale normal,slow', 1, /Row 2, column 2 .* not on the scale/],
    [clean, '--scale normal,spike,Spike', 1, /on the scale twice/],
    [clean, '--scale spike', 2, /two classes or more/],
    [clean, '--group zed --group eve', 1, /no scorer 'eve'/],
    [clean, '--group zed --group zed', 1, /named twice/],
    [clean, '--group zed', 2, /--group twice/],
    [clean, '--consensus at_least', 2, /go together/],
    [clean, '--consensus mode', 2, /--consensus is/],
    [clean, '--resamples 5', 2, /--resamples is/],
    [clean, '--seed -1', 2, /--seed is/],
    [clean, '--format xml', 2, /--format is/],
  ]) {
    const result = run(table, ...options.split(' ').filter(Boolean));
    assert.deepEqual([result.status, result.stdout], [status, ''], options);
    assert.match(result.stderr, message);
  }
});
