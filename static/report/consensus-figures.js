// Charts and tables of the panel's verdict, and of how it steadies as readers are added.
import { barChart } from '../charts/bars.js';
import { forestPlot } from '../charts/forest.js';
import { lineChart } from '../charts/line.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { empty } from '../lib/page.js';
import { byName } from './figures.js';

/** @import {ForestRow} from '../charts/forest.js' */
/** @import {Easel} from './easel.js' */
/** @import {Accuracy, Consensus, PanelCurve, PanelSize} from './types.js' */

export const METHODS = {
  majority: { name: 'Majority', rule: 'The class with the most votes. A tie is unresolved.' },
  at_least: {
    name: 'At least so many votes',
    rule: 'The class with the most votes, if it has that many. The rest are unresolved.',
  },
  dawid_skene: {
    name: 'Dawid-Skene',
    rule: 'A model that estimates each reader’s accuracy and weighs their votes by it. It assumes that readers err independently.',
  },
};

/** @param {Consensus} consensus */
export const methodName = ({ method, least_votes }) =>
  method === 'at_least'
    ? `at least ${count(least_votes ?? 0, 'vote')}`
    : method === 'majority'
      ? 'majority'
      : METHODS[method].name;

/** @param {Easel} easel
 * @param {Consensus} consensus */
export function verdictFigures(easel, consensus) {
  const { classes, class_counts, unresolved, members, model } = consensus;
  const by = methodName(consensus);
  const counts = barChart({
    rows: [
      ...classes.map((name) => ({ label: name, values: [class_counts[name]] })),
      { label: 'Unresolved', values: [unresolved] },
    ],
    series: [{ name: `Number of ${easel.noun}s` }],
    axis: `Number of ${easel.noun}s`,
    of: 'Verdict',
  });
  const rows = byName(members, ({ scorer }) => scorer).map(({ scorer, cohen, items }) => ({
    label: scorer,
    figure: cohen,
    note: [count(items, easel.noun), cohen.strength].filter(Boolean).join(', '),
  }));
  return [
    model?.caution && h('p', { class: 'notice warn' }, model.caution),
    easel.chart(`The panel’s verdicts, by ${by}`, counts, METHODS[consensus.method].rule, {
      intervals: false,
    }),
    rows.length > 0 &&
      easel.chart(
        `Each reader against the others’ verdict, by ${by}`,
        forestPlot({ rows, axis: 'Cohen’s kappa' }),
        'A reader’s own vote is never part of the verdict that they are held to. What the others left unresolved counts for nothing.',
      ),
  ];
}

/** Each reader's sensitivity and specificity for one class: Dawid-Skene's estimates where there are
 * any, else against the others' verdict.
 * @param {Easel} easel
 * @param {Consensus} consensus
 * @param {string} name */
export function accuracyChart(easel, consensus, name) {
  const { model, members } = consensus;
  /** @type {{scorer: string, by_class: Record<string, Accuracy>}[]} */
  const readers = model?.readers ?? members;
  /** @type {(label: string, which: keyof Accuracy) => ForestRow[]} */
  const group = (label, which) => [
    { label },
    ...byName(readers, ({ scorer }) => scorer).map(({ scorer, by_class }) => ({
      label: scorer,
      figure: by_class[name][which],
    })),
  ];
  const rows = [...group('Sensitivity', 'sensitivity'), ...group('Specificity', 'specificity')];
  const basis = model
    ? 'Estimated by the Dawid-Skene model.'
    : `Against the verdict of the other readers, by ${methodName(consensus)}.`;
  const note = `Sensitivity is how often a reader gives this class where the panel does; specificity, how often they withhold it where the panel does. ${basis} A panel is not the truth.`;
  const title = `Sensitivity and specificity for ${name}, by ${methodName(consensus)}`;
  return easel.chart(title, forestPlot({ rows, axis: 'Share' }), note);
}

/** @param {Easel} easel
 * @param {PanelCurve} curve */
export function panelCharts(easel, { sizes, items }) {
  if (sizes.length < 2) return [empty(`This needs ${easel.noun}s with two votes or more.`)];
  /** @param {string} name
   * @param {Exclude<keyof PanelSize, 'readers'>} which */
  const series = (name, which, some = sizes) => ({
    name,
    points: some.map((size) => ({ x: size.readers, figure: size[which] })),
  });
  const halves = sizes.slice(0, sizes.length >> 1);
  const xAxis = 'Readers in a panel';
  const drawn = `Panels are drawn at random from the readers of each of ${count(items, easel.noun)}.`;
  return [
    easel.chart(
      'Agreement between two panels, by their size',
      lineChart({
        series: [
          series('Kappa', 'kappa', halves),
          series('Raw agreement', 'raw_agreement', halves),
        ],
        xAxis,
        yAxis: 'Agreement',
      }),
      `${drawn} The two share no reader, so each has at most half. A tied panel draws lots.`,
    ),
    easel.chart(
      'How often a smaller panel gives the verdict of all',
      lineChart({
        series: [
          series('Gives the verdict of all', 'matches_panel'),
          series('Is tied', 'unresolved'),
        ],
        xAxis,
        yAxis: `Share of ${easel.noun}s`,
      }),
      `${drawn} A tied panel draws lots. A smaller panel is part of the whole, which raises its figure, the more so the larger it is.`,
    ),
  ];
}
