// The sections of the study report. One that does not apply to the trial is left out.
import { barChart } from '../charts/bars.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { card, empty, hint } from '../lib/page.js';
import {
  accuracyChart,
  methodName,
  panelCharts,
  verdictFigures,
} from '../report/consensus-figures.js';
import { easelFor } from '../report/easel.js';
import {
  fConsensusFigures,
  fHeadlineChart,
  fHeatMap,
  fPairTable,
  MATCHED,
  timedNotice,
} from '../report/f-figures.js';
import { byName, countColumn, figureTable, weightedName } from '../report/figures.js';
import { itemListOf } from '../report/item-list.js';
import { itemTable } from '../report/item-table.js';
import { voteChart } from '../report/items.js';
import {
  CLASS_WORDS,
  classFigures,
  countsChart,
  headlineChart,
  kappaHeatMap,
  pairConfusion,
  selfCharts,
} from '../report/kappa-figures.js';
import { flowSteps, NEEDS_TWO, notMarkedFigures, noVotes, whoVotes } from '../report/overview.js';
import { leftOutTable, provenanceFacts, warningNotices } from '../report/provenance.js';
import { REPEATS_TITLE, REPEATS_WORDS } from '../report/selves.js';
import { FLEISS, kappaSplitCharts } from '../report/splits.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Easel} from '../report/easel.js' */
/** @import {Consensus, FReport, ItemsReport, KappaReport, KappaSplit, PanelCurve, Report, Weights} from '../report/types.js' */

/** @typedef {{sizes: {scorers: number, clusters: number}[],
 *   totals: Record<'marks' | 'clusters' | 'kept' | 'dropped' | 'excluded', number>}} ClusterSummary */

/** @typedef {object} StudyParts
 * @property {string} methods
 * @property {KappaReport | null} kappa
 * @property {KappaReport | null} final_kappa
 * @property {KappaSplit[]} splits
 * @property {ItemsReport | null} items
 * @property {(Consensus & Report) | null} consensus
 * @property {(Consensus & Report) | null} dawid_skene
 * @property {(PanelCurve & Report) | null} panel_size
 * @property {{id: number, name: string} | null} marking_trial
 * @property {ClusterSummary | null} clusters
 * @property {FReport | null} f_score
 * @property {FReport | null} f_score_by_time */

/** @typedef {StudyParts & Report} Study */

/** Past this many, a table of pairs runs to pages, and the heat map and the CSV serve better. */
const MOST_PAIRS = 45;
const MOST_CLASSES_SIDE_BY_SIDE = 5;
const MOST_ITEMS = 20;
const PAIRS_ELSEWHERE = 'The interval of every pair is in this report’s CSV and JSON.';

/** @param {Report} report */
const roundOf = ({ round, last_round = 1 }) => (last_round > 1 ? `, round ${round}` : '');

/** @param {Trial} trial
 * @param {Study} study */
function whereSection(trial, { f_score, f_score_by_time, marking_trial }) {
  const reports = [f_score, f_score_by_time].flatMap((report) => report ?? []);
  if (reports.length === 0) return null;
  const [first] = reports;
  if (first.pairs.length === 0) return card('Where events are', empty(NEEDS_TWO));
  const easel = easelFor(trial, first);
  const listed = first.pairs.length <= MOST_PAIRS;
  return card(
    'Where events are',
    marking_trial?.id !== trial.id && hint(`From the marking trial, “${marking_trial?.name}”.`),
    fHeadlineChart(easel, reports),
    timedNotice(first),
    leftOutTable(first.provenance),
    ...reports.flatMap((report) => [
      fHeatMap(easel, report, {}),
      listed
        ? [h('h3', {}, `Every pair, ${MATCHED[report.match]}`), fPairTable(report)]
        : hint(PAIRS_ELSEWHERE),
      report.consensus.length > 0 && report.scorers.length > 2 && fConsensusFigures(easel, report),
    ]),
  );
}

/** @param {Trial} trial
 * @param {Study} study
 * @param {ClusterSummary} summary */
function clustersSection(trial, study, summary) {
  const { marks, clusters, kept, dropped, excluded } = summary.totals;
  if (clusters === 0) return null;
  const rows = summary.sizes.map((size) => ({
    label: count(size.scorers, 'scorer'),
    values: [size.clusters],
  }));
  const drawing = barChart({
    rows,
    series: [{ name: 'Clusters' }],
    axis: 'Clusters',
    of: 'Marked by',
  });
  const note = `${count(marks, 'mark')} make ${count(clusters, 'cluster')}: ${kept} kept, ${dropped} dropped for too few scorers, and ${excluded} excluded by hand.`;
  const title = 'Clusters by the number of scorers who marked them';
  return card(
    'Clusters',
    easelFor(trial, study.f_score ?? study).chart(title, drawing, note, { intervals: false }),
  );
}

/** @param {KappaReport} kappa
 * @param {Weights} weights */
function kappaPairTable({ pairs, weighted }, weights) {
  if (pairs.length > MOST_PAIRS) return hint(PAIRS_ELSEWHERE);
  return figureTable(
    'Kappa of every pair',
    byName(pairs, ({ a, b }) => `${a} ${b}`),
    [
      { title: 'Pair', cell: ({ a, b }) => `${a}, ${b}` },
      countColumn('Items', (pair) => pair.items),
      { title: 'Cohen’s kappa', figure: (pair) => pair.cohen },
      weighted
        ? {
            title: weightedName(weights),
            figure: (pair) => pair.weighted?.[weights] ?? { value: null },
          }
        : false,
      { title: 'Raw agreement', figure: (pair) => pair.raw_agreement },
    ],
  );
}

/** @param {Easel} easel
 * @param {KappaReport} kappa */
function confusionSection(easel, kappa) {
  const met = kappa.pairs.filter(({ items }) => items > 0);
  if (met.length === 0) return null;
  const title = `Confusion matrices${roundOf(kappa)}`;
  if (met.length > MOST_PAIRS)
    return card(title, hint('The matrix of every pair is in this report’s CSV and JSON.'));
  const charts = byName(met, ({ a, b }) => `${a} ${b}`).map((pair) =>
    pairConfusion(easel, pair, kappa.classes),
  );
  const small = kappa.classes.length <= MOST_CLASSES_SIDE_BY_SIDE;
  return card(title, h('div', { class: `confusions${small ? ' small' : ''}` }, charts));
}

/** @param {Trial} trial
 * @param {Study} study
 * @param {Weights} weights */
function kappaSections(trial, { kappa, final_kappa, splits }, weights) {
  if (!kappa) return [];
  const easel = easelFor(trial, kappa);
  const title = `What ${easel.noun}s are${roundOf(kappa)}`;
  if (kappa.items === 0) return [card(title, noVotes(easel))];
  return [
    card(
      'What was counted',
      flowSteps(kappa.flow),
      leftOutTable(kappa.provenance),
      whoVotes(kappa),
    ),
    card(title, headlineChart(easel, kappa, weights), notMarkedFigures(easel, kappa, weights)),
    kappa.pairs.length > 0 &&
      card(
        `Pairs of scorers${roundOf(kappa)}`,
        kappaHeatMap(easel, kappa, {}),
        kappa.weighted && kappaHeatMap(easel, kappa, { weights }),
        kappaPairTable(kappa, weights),
      ),
    confusionSection(easel, kappa),
    card(
      `Classes${roundOf(kappa)}`,
      classFigures(easel, kappa),
      hint(CLASS_WORDS),
      countsChart(easel, kappa),
    ),
    kappa.repeats.some(({ items }) => items > 0) &&
      card(
        'Repeats',
        selfCharts(easel, REPEATS_TITLE, kappa.repeats, weights),
        hint(REPEATS_WORDS),
      ),
    splits.length > 0 &&
      card(
        `Splits${roundOf(kappa)}`,
        ...splits.map((split) => kappaSplitCharts(easel, split, kappa, FLEISS)),
      ),
    final_kappa &&
      card(
        'After discussion',
        warningNotices(final_kappa),
        headlineChart(
          easelFor(trial, final_kappa),
          final_kappa,
          weights,
          `Agreement after round ${final_kappa.round}`,
        ),
      ),
  ];
}

/** @param {Trial} trial
 * @param {ItemsReport} report */
function itemsSection(trial, report) {
  const easel = easelFor(trial, report);
  const list = itemListOf(report, easel.looks(report.classes));
  const rows = Math.min(MOST_ITEMS, report.disputed, list.items.length);
  const note = `Scorers differ on ${report.disputed.toLocaleString('en')} of ${count(report.total, easel.noun)}.`;
  return card(
    `Items${roundOf(report)}`,
    voteChart(easel, list, { note }),
    rows > 0 &&
      h(
        'div',
        { class: 'stack tight together' },
        h('h3', {}, 'The most disputed'),
        itemTable(list, { first: 0, rows }),
      ),
  );
}

/** @param {Trial} trial
 * @param {Consensus & Report} report */
function consensusSection(trial, report) {
  const easel = easelFor(trial, report);
  const { classes, adjudicated } = report;
  const ruled = `An adjudicator decided ${count(adjudicated, easel.noun)}.`;
  // With two classes, the first's sensitivity is the second's specificity.
  const shown = classes.length === 2 ? classes.slice(1) : classes;
  return card(
    `Consensus by ${methodName(report)}${roundOf(report)}`,
    adjudicated > 0 && hint(ruled),
    verdictFigures(easel, report),
    shown.map((name) => accuracyChart(easel, report, name)),
  );
}

/** @param {Trial} trial
 * @param {Study} study
 * @param {Weights} weights */
export function studySections(trial, study, weights) {
  const { kappa, items, consensus, dawid_skene, panel_size } = study;
  const modelled = consensus?.method === 'dawid_skene' && consensus.round === dawid_skene?.round;
  return [
    ...kappaSections(trial, study, weights),
    ...(kappa?.items
      ? [
          items && itemsSection(trial, items),
          consensus && consensusSection(trial, consensus),
          dawid_skene && !modelled && consensusSection(trial, dawid_skene),
          panel_size &&
            card('The number of readers', panelCharts(easelFor(trial, panel_size), panel_size)),
        ]
      : []),
    whereSection(trial, study),
    study.clusters && clustersSection(trial, study, study.clusters),
    card('Inputs and settings', provenanceFacts(study.provenance)),
  ];
}
