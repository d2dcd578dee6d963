// The tab of figures split by class, montage, channel, dataset or group of readers.
import { forestPlot } from '../charts/forest.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { empty, hint } from '../lib/page.js';
import { chanceNote, MATCHED } from './f-figures.js';
import { byName, weightedName } from './figures.js';
import { kappaPart, NEEDS_TWO } from './overview.js';
import { matchPicker } from './pairs.js';

/** @import {Figure} from '../charts/types.js' */
/** @import {Easel} from './easel.js' */
/** @import {Scene} from './scene.js' */
/** @import {Comparison, FReport, Kappa, KappaSplit} from './types.js' */
/** @typedef {{name: string, of: (kappa: Kappa) => Figure | undefined}} Measure */

/** @type {Record<string, string>} */
const SPLITS = {
  dataset: 'dataset',
  class: 'class',
  montage: 'montage',
  channel: 'channel',
  group: 'group of readers',
  affiliation: 'readers’ affiliation',
  certification: 'readers’ certification',
  years: 'readers’ years of experience',
};
const OF_READERS = ['group', 'affiliation', 'certification', 'years'];
const F_SPLITS = ['dataset', 'class', 'montage', 'channel', 'group'];

/** @type {Measure} */
export const FLEISS = { name: 'Fleiss’ kappa', of: (kappa) => kappa.fleiss };

/** Classes keep their order; those without a name come last.
 * @template {{name: string | null}} Stratum
 * @param {{by: string, strata: Stratum[]}} split */
function labelled({ by, strata }) {
  const named = strata.filter(({ name }) => name !== null);
  const sorted = by === 'class' ? named : byName(named, ({ name }) => name ?? '');
  const all = [...sorted, ...strata.filter(({ name }) => name === null)];
  return all.map((stratum) => ({ stratum, label: stratum.name ?? 'None given' }));
}

/** @param {{by: string, strata: unknown[]}} split */
const undivided = ({ by, strata }) =>
  strata.length === 1 &&
  hint(
    `Splitting by ${SPLITS[by]} leaves everything in one part. Choose another under “Split by”.`,
  );

/** @param {Easel} easel
 * @param {Comparison[]} comparisons
 * @param {string} measure */
function comparisonChart(easel, comparisons, measure) {
  const rows = comparisons.flatMap(({ a, b, between, difference }) => [
    { label: `${a} and ${b}` },
    { label: 'Between the two', figure: between },
    { label: `Within ${a}, less within ${b}`, figure: difference },
  ]);
  const note =
    'These intervals resample readers too. Where that of a difference holds 0, the data do not show that one group agrees better.';
  const title = `Groups of readers compared: ${measure}`;
  return rows.length > 0 && easel.chart(title, forestPlot({ rows, axis: measure }), note);
}

/** @param {Easel} easel
 * @param {KappaSplit} split
 * @param {Kappa} whole
 * @param {Measure} measure */
export function kappaSplitCharts(easel, split, whole, { name, of }) {
  const reason = 'A class against the rest has no scale to weigh.';
  /** @type {(label: string, kappa: Kappa) => import('../charts/forest.js').ForestRow} */
  const row = (label, kappa) => ({
    label,
    figure: of(kappa) ?? { value: null, reason },
    note: OF_READERS.includes(split.by)
      ? count(kappa.scorers.length, 'reader')
      : count(kappa.items, easel.noun),
  });
  const rows = [
    ...labelled(split).map(({ stratum, label }) => row(label, stratum)),
    { ...row('All', whole), summary: true },
  ];
  const note = split.by === 'class' ? 'Each class against the rest.' : '';
  return [
    easel.chart(`${name} by ${SPLITS[split.by]}`, forestPlot({ rows, axis: name }), note),
    comparisonChart(easel, split.comparisons, 'Kappa'),
  ];
}

/** @param {Scene} scene
 * @param {string} by */
function kappaSplit(scene, by) {
  const { weights } = scene;
  /** @type {Record<string, Measure>} */
  const measures = {
    fleiss: FLEISS,
    ...(scene.trial.ordered && {
      weighted: { name: weightedName(weights), of: (kappa) => kappa.weighted?.[weights] },
    }),
    ac1: { name: 'Gwet’s AC1', of: (kappa) => kappa.ac1 },
    alpha: { name: 'Krippendorff’s alpha', of: (kappa) => kappa.alpha },
    raw: { name: 'Raw agreement', of: (kappa) => kappa.raw_agreement },
  };
  const picker = scene.picker(
    'measure',
    'Measure',
    Object.entries(measures).map(([id, { name }]) => [id, name]),
  );
  return kappaPart(
    scene,
    'Splits: what events are',
    (report, easel) => [
      h('div', { class: 'row report-choices' }, picker.element),
      report.split && undivided(report.split),
      report.split && kappaSplitCharts(easel, report.split, report, measures[picker.value]),
    ],
    { split: by },
  );
}

/** @param {Scene} scene
 * @param {string} by */
function fSplit(scene, by) {
  const match = matchPicker(scene);
  const path = scene.fPath(match.value, { split: by });
  return scene.part(
    'Splits: where events are',
    path,
    (/** @type {FReport} */ report, easel) => {
      const { split, overall } = report;
      if (!split || report.pairs.length === 0) return [empty(NEEDS_TWO)];
      const rows = labelled(split).map(({ stratum, label }) => ({
        label,
        figure: stratum.overall.f,
        note: [count(stratum.marks, 'mark'), chanceNote(stratum.overall)]
          .filter(Boolean)
          .join(', '),
      }));
      const all = { label: 'All', figure: overall.f, note: chanceNote(overall), summary: true };
      const title = `F by ${SPLITS[by]}, ${MATCHED[report.match]}`;
      return [
        undivided(split),
        easel.chart(title, forestPlot({ rows: [...rows, all], axis: 'F' })),
        comparisonChart(easel, split.comparisons, 'F'),
      ];
    },
    [match.element],
  );
}

/** @param {Scene} scene */
export function splitsTab(scene) {
  const { marks, classes } = scene.mode;
  const offered = classes ? Object.keys(SPLITS) : F_SPLITS.filter((by) => by !== 'class');
  const { element, value } = scene.picker(
    'split',
    'Split by',
    offered.map((by) => [by, SPLITS[by][0].toUpperCase() + SPLITS[by].slice(1)]),
  );
  return Promise.all([
    h('div', { class: 'row report-choices' }, element),
    kappaSplit(scene, value),
    marks && F_SPLITS.includes(value) && fSplit(scene, value),
  ]);
}
