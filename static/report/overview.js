// The tabs of headline figures, and of classes.
import { h } from '../lib/dom.js';
import { errorNotice } from '../lib/forms.js';
import { empty, hint } from '../lib/page.js';
import { fHeadlineChart, timedNotice } from './f-figures.js';
import { CLASS_WORDS, classFigures, countsChart, headlineChart } from './kappa-figures.js';
import { dataLinks, leftOutTable } from './provenance.js';

/** @import {Content} from '../lib/page.js' */
/** @import {Easel} from './easel.js' */
/** @import {Scene} from './scene.js' */
/** @import {Flow, FReport, KappaReport, Weights} from './types.js' */

export const NEEDS_TWO = 'F compares two scorers. Assign or import a second one.';

/** @param {Easel} easel */
export const noVotes = ({ noun }) =>
  empty(`No ${noun} has a class yet. Figures appear here as scorers answer.`);

/** A card made from the kappa report, which says so where there are no votes.
 * @param {Scene} scene
 * @param {string} title
 * @param {(report: KappaReport, easel: Easel) => Content[]} draw
 * @param {import('./scene.js').Choices} [own] */
export const kappaPart = (scene, title, draw, own) =>
  scene.mode.classes &&
  scene.part(title, scene.path('kappa', own), (report, easel) =>
    report.items === 0 ? [noVotes(easel)] : draw(report, easel),
  );

/** @param {Flow} flow */
export function flowSteps({
  marked,
  clustered,
  kept,
  practice,
  withdrawn,
  items,
  answered,
  votes,
}) {
  /** @type {[string, number | null][]} */
  const steps = [
    ['Marks', marked],
    ['Clusters', clustered],
    ['Clusters kept', kept],
    ['Less practice', practice || null],
    ['Less withdrawn', withdrawn || null],
    ['Items that count', items],
    ['Items answered', answered],
    ['Votes', votes],
  ];
  const tiles = steps.flatMap(([name, n]) =>
    n === null ? [] : h('div', {}, h('dt', {}, name), h('dd', {}, n.toLocaleString('en'))),
  );
  return h('dl', { class: 'count-flow' }, tiles);
}

/** @param {KappaReport} report */
export function whoVotes({ machines = [], removed = [] }) {
  const gone = `Removed since this clustering was saved: ${removed.join(', ')}. `;
  return [
    machines.length > 0 && hint(`Detectors have no vote here: ${machines.join(', ')}.`),
    removed.length > 0 && hint(gone, 'Their copied marks vote, but not where “not marked” counts.'),
  ];
}

/** @param {Easel} easel
 * @param {KappaReport} report
 * @param {Weights} weights */
export const notMarkedFigures = (easel, { with_not_marked }, weights) =>
  with_not_marked &&
  headlineChart(
    easel,
    with_not_marked,
    weights,
    'Agreement with “not marked” as a class',
    'Every cluster counts here, the dropped ones too. A scorer who finished its recording without marking it votes “not marked”.',
  );

/** Both kinds of match in one chart. One that is refused does not take the other with it.
 * @param {Scene} scene */
async function whereOverview(scene) {
  const paths = ['edge', 'time'].map((match) => scene.fPath(match));
  const answers = await Promise.allSettled(paths.map((path) => scene.get(path)));
  const reports = answers.flatMap((one) => (one.status === 'fulfilled' ? one.value : []));
  const refusals = answers.map((one) => one.status === 'rejected' && errorNotice(one.reason));
  const title = 'Where events are';
  return scene.part(title, paths[refusals[0] ? 1 : 0], (/** @type {FReport} */ report, easel) => {
    if (report.pairs.length === 0) return [empty(NEEDS_TWO)];
    return [
      refusals,
      fHeadlineChart(easel, reports),
      timedNotice(report),
      reports.length > 1 &&
        h(
          'div',
          { class: 'row hint' },
          'Matched by time:',
          dataLinks(`${title}, by time`, paths[1]),
        ),
      leftOutTable(report.provenance),
    ];
  });
}

/** @param {Scene} scene */
export function overviewTab(scene) {
  const title =
    scene.trial.mode === 'classify_recording' ? 'What recordings are' : 'What events are';
  return Promise.all([
    kappaPart(scene, title, (report, easel) => [
      headlineChart(easel, report, scene.weights),
      notMarkedFigures(easel, report, scene.weights),
      h('h3', {}, 'What was counted'),
      flowSteps(report.flow),
      leftOutTable(report.provenance),
      whoVotes(report),
    ]),
    scene.mode.marks && whereOverview(scene),
  ]);
}

/** @param {Scene} scene */
export const classesTab = (scene) =>
  Promise.all([
    kappaPart(scene, 'Classes', (report, easel) => [
      classFigures(easel, report),
      hint(CLASS_WORDS),
      countsChart(easel, report),
    ]),
  ]);
