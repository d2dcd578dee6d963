// The tab of pairs: a heat map, and the figures of the pair that is clicked.
import { fill, h } from '../lib/dom.js';
import { empty, hint } from '../lib/page.js';
import { F_WORDS, fHeatMap, fPairChart, fPairTable, timedNotice } from './f-figures.js';
import { pairFinder, weightedName } from './figures.js';
import { kappaHeatMap, pairCharts } from './kappa-figures.js';
import { kappaPart, NEEDS_TWO } from './overview.js';

/** @import {Content} from '../lib/page.js' */
/** @import {Scene} from './scene.js' */
/** @import {FReport} from './types.js' */

/** A place for one pair's figures, and the listener that fills it.
 * @template {{a: string, b: string}} Pair
 * @param {Scene} scene
 * @param {Pair[]} pairs
 * @param {(pair: Pair) => Content} draw */
function pairPanel(scene, pairs, draw) {
  const find = pairFinder(pairs);
  const element = h('div', { class: 'pair-panel', tabindex: '-1' });
  function show() {
    const pair = find(scene.state.a ?? '', scene.state.b ?? '');
    fill(element, pair ? draw(pair) : hint('Click a pair for its figures and their intervals.'));
  }
  /** @type {(a: string, b: string) => void} */
  const onPick = (a, b) => {
    scene.note({ a, b });
    show();
    element.focus({ preventScroll: true });
    element.scrollIntoView({ block: 'nearest' });
  };
  show();
  return { element, onPick };
}

/** @param {Scene} scene */
const kappaPairs = (scene) =>
  kappaPart(scene, 'Pairs: what events are', (report, easel) => {
    if (report.pairs.length === 0)
      return [empty('Kappa compares two scorers. Assign a second one.')];
    const { weights } = scene;
    /** @type {[string, string][]} */
    const options = report.classes.map((name, i) => [`${i + 1}`, `${name} against the rest`]);
    if (report.weighted)
      options.unshift(['weighted', `All classes: ${weightedName(weights).toLowerCase()}`]);
    const which = scene.picker('compare', 'Classes compared', [['', 'All classes'], ...options]);
    /** @type {string | undefined} */
    const of = report.classes[Number(which.value) - 1];
    const pairs = of === undefined ? report.pairs : report.by_class[of].pairs;
    const { element, onPick } = pairPanel(scene, pairs, (pair) =>
      pairCharts(easel, pair, { classes: report.classes, weights, of }),
    );
    const weighted = which.value === 'weighted' ? weights : undefined;
    return [
      h('div', { class: 'row report-choices' }, which.element),
      kappaHeatMap(easel, report, { weights: weighted, of, onPick }),
      element,
    ];
  });

/** @param {Scene} scene */
export const matchPicker = (scene) =>
  scene.picker('match', 'Marks match by', [
    ['edge', 'Waveform'],
    ['time', 'Time'],
  ]);

/** @param {Scene} scene */
function fPairs(scene) {
  const match = matchPicker(scene);
  const shown = scene.picker('shade', 'Figure', [
    ['', 'F'],
    ['chance', 'F by chance'],
  ]);
  const path = scene.fPath(match.value);
  return scene.part(
    'Pairs: where events are',
    path,
    (/** @type {FReport} */ report, easel) => {
      if (report.pairs.length === 0) return [empty(NEEDS_TWO)];
      const { element, onPick } = pairPanel(scene, report.pairs, (pair) =>
        fPairChart(easel, report, pair),
      );
      const summary = h('summary', {}, 'Precision, recall, F and chance of every pair');
      const meaning =
        'Precision is the share of A’s marks with a match among B’s, and recall the share of B’s. ';
      return [
        timedNotice(report),
        fHeatMap(easel, report, { chance: shown.value === 'chance', onPick }),
        element,
        h('details', { open: report.pairs.length <= 21 }, summary, fPairTable(report)),
        hint(meaning, F_WORDS),
      ];
    },
    [match.element, shown.element],
  );
}

/** @param {Scene} scene */
export const pairsTab = (scene) =>
  Promise.all([kappaPairs(scene), scene.mode.marks && fPairs(scene)]);
