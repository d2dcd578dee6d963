// Charts and tables of agreement on what events are.
import { barChart } from '../charts/bars.js';
import { forestPlot } from '../charts/forest.js';
import { heatMap, pairHeatMap } from '../charts/heat-map.js';
import { count } from '../lib/format.js';
import { classLabel } from './classes.js';
import { byName, figureTable, namesOf, pairFinder, weightedName } from './figures.js';

/** @import {Figure} from '../charts/types.js' */
/** @import {Easel} from './easel.js' */
/** @import {Kappa, KappaPair, Readings, Weights} from './types.js' */

const HEADLINE_WORDS =
  'Raw agreement is how often two scorers give the same class. The others allow for chance: ' +
  '0 is no better than chance and 1 is full agreement. The word for kappa is Landis and Koch’s.';

/** @type {(label: string, figure?: Figure) => {label: string, figure: Figure, note?: string}[]} */
const rowIfAny = (label, figure) => (figure ? [{ label, figure, note: figure.strength }] : []);

/** @param {Easel} easel
 * @param {Kappa} kappa
 * @param {Weights} weights */
export function headlineChart(
  easel,
  kappa,
  weights,
  title = 'Agreement among all scorers',
  words = HEADLINE_WORDS,
) {
  const rows = [
    ...rowIfAny('Fleiss’ kappa', kappa.fleiss),
    ...rowIfAny('Gwet’s AC1', kappa.ac1),
    ...rowIfAny('Krippendorff’s alpha', kappa.alpha),
    ...rowIfAny(weightedName(weights), kappa.weighted?.[weights]),
    ...rowIfAny(`Gwet’s AC2 (${weights})`, kappa.ac2?.[weights]),
    ...rowIfAny('Krippendorff’s alpha (ordinal)', kappa.ordinal_alpha),
    ...rowIfAny('Raw agreement', kappa.raw_agreement),
  ];
  const note = `${count(kappa.items, easel.noun)}, ${count(kappa.scorers.length, 'scorer')}. ${words}`;
  return easel.chart(title, forestPlot({ rows, axis: 'Agreement' }), note);
}

/** @param {Easel} easel
 * @param {Kappa} kappa
 * @param {{weights?: Weights, of?: string, onPick?: (a: string, b: string) => void}} options
 *   `of` is a class, to be taken against the rest. */
export function kappaHeatMap(easel, kappa, { weights, of, onPick }) {
  const find = pairFinder(of === undefined ? kappa.pairs : kappa.by_class[of].pairs);
  const measure = weights ? weightedName(weights) : 'Cohen’s kappa';
  const drawing = pairHeatMap({
    names: namesOf(kappa.scorers),
    measure,
    figure: (a, b) => (weights ? find(a, b)?.weighted?.[weights] : find(a, b)?.cohen),
    onPick,
  });
  const title = `${measure} by pair${of === undefined ? '' : `: ${of} against the rest`}`;
  const near = weights ? ' Neighbouring classes on the scale count as partial agreement.' : '';
  return easel.chart(
    title,
    drawing,
    `Each pair on the ${easel.noun}s that both classified.${near}`,
    { intervals: false },
  );
}

/** @param {Easel} easel
 * @param {string} title
 * @param {{classes: string[], counts: number[][], axes: [string, string]}} matrix */
export function confusionChart(easel, title, { classes, counts, axes }) {
  const drawing = heatMap({
    rows: classes,
    columns: classes,
    cell: (row, column) => ({ value: counts[row][column] }),
    measure: `Number of ${easel.noun}s`,
    counts: true,
    axes,
  });
  return easel.chart(title, drawing, 'They agree along the diagonal.', { intervals: false });
}

/** @param {Easel} easel
 * @param {KappaPair} pair
 * @param {string[]} classes */
export const pairConfusion = (
  easel,
  { a, b, confusion: counts },
  classes,
  whose = `${a} and ${b}`,
) =>
  counts &&
  confusionChart(easel, `Confusion matrix of ${whose}`, { classes, counts, axes: [a, b] });

/** One pair's figures and confusion matrix.
 * @param {Easel} easel
 * @param {KappaPair} pair
 * @param {{classes: string[], weights: Weights, of?: string}} options */
export function pairCharts(easel, pair, { classes: all, weights, of }) {
  const classes = of === undefined ? all : [of, 'the rest'];
  const whose = `${pair.a} and ${pair.b}${of === undefined ? '' : `: ${of} against the rest`}`;
  const rows = [
    ...rowIfAny('Cohen’s kappa', pair.cohen),
    ...rowIfAny(weightedName(weights), pair.weighted?.[weights]),
    ...rowIfAny('Raw agreement', pair.raw_agreement),
  ];
  const both = `${count(pair.items, easel.noun)} classified by both.`;
  return [
    easel.chart(`Agreement of ${whose}`, forestPlot({ rows, axis: 'Agreement' }), both),
    pairConfusion(easel, pair, classes, whose),
  ];
}

/** @param {Easel} easel
 * @param {Kappa} kappa */
export function classFigures(easel, { classes, by_class, fleiss }) {
  const looks = easel.looks(classes).map((look) => ({ look, ...by_class[look.name] }));
  const rows = [
    ...looks.flatMap((one) => rowIfAny(one.look.name, one.fleiss)),
    { label: 'All classes', figure: fleiss, note: fleiss.strength, summary: true },
  ];
  return [
    easel.chart(
      'Kappa of each class against the rest',
      forestPlot({ rows, axis: 'Fleiss’ kappa' }),
    ),
    figureTable('Each class against the rest', looks, [
      { title: 'Class', cell: (row) => classLabel(row.look) },
      { title: 'Prevalence', figure: (row) => row.prevalence },
      { title: 'Positive agreement', figure: (row) => row.positive_agreement },
      { title: 'Negative agreement', figure: (row) => row.negative_agreement },
      { title: 'Gwet’s AC1', figure: (row) => row.ac1 },
      { title: 'Fleiss’ kappa', figure: (row) => row.fleiss },
    ]),
  ];
}

export const CLASS_WORDS =
  'Prevalence is a class’s share of the answers. Positive agreement is how often a second scorer ' +
  'gives the class when one does; negative agreement, how often a second withholds it when one does. ' +
  'A rare class can have a low kappa though scorers seldom differ. Brackets hold 95% intervals.';

/** @param {Easel} easel
 * @param {Kappa} kappa */
export function countsChart(easel, { classes, scorers }) {
  const rows = byName(scorers, ({ name }) => name).map(({ name, class_counts }) => ({
    label: name,
    values: classes.map((one) => class_counts[one]),
  }));
  const drawing = barChart({ rows, series: easel.looks(classes), axis: 'Answers', of: 'Scorer' });
  return easel.chart('Answers by class', drawing, '', { intervals: false });
}

/** Each scorer against a second reading of their own.
 * @param {Easel} easel
 * @param {string} title
 * @param {(Readings & {scorer: string})[]} readings
 * @param {Weights} weights */
export function selfCharts(easel, title, readings, weights) {
  /** @type {(name: string, axis: string, of: (one: Readings) => Figure | undefined) => HTMLElement | false} */
  const chart = (name, axis, of) => {
    const rows = byName(readings, ({ scorer }) => scorer).flatMap((one) => {
      const figure = of(one);
      const note = [count(one.items, easel.noun), figure?.strength].filter(Boolean).join(', ');
      return figure ? { label: one.scorer, figure, note } : [];
    });
    return rows.length > 0 && easel.chart(name, forestPlot({ rows, axis }));
  };
  return [
    chart(title, 'Cohen’s kappa', (one) => one.cohen),
    chart(`${title}, weighted`, weightedName(weights), (one) => one.weighted?.[weights]),
  ];
}
