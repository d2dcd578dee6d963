// Charts and tables of agreement on where events are.
import { forestPlot } from '../charts/forest.js';
import { pairHeatMap } from '../charts/heat-map.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { importedBadge } from '../trial/imports.js';
import { byName, chanceText, countColumn, figureTable, namesOf, pairFinder } from './figures.js';

/** @import {Easel} from './easel.js' */
/** @import {FReport, Score} from './types.js' */

export const MATCHED = { edge: 'matched by waveform', time: 'matched by time' };

export const F_WORDS =
  'F is 1 when two scorers mark the same events and 0 when they share none. ' +
  'Chance is the F that the same marks get when shifted in time. ' +
  'Only recordings marked as done count.';

/** @param {FReport} report */
export function matchRule({ match, settings: { delta, omega, polarity, tolerance = 0 } }) {
  return match === 'edge'
    ? `Two marks match when their ${polarity} correlation is at least ${delta} and they overlap by at least ${omega} of the shorter one.`
    : `Marks pair off one to one, on any channel, when they overlap or lie within ${Number((tolerance * 1000).toFixed(3))} ms of each other.`;
}

/** @param {{chance: number | null}} score */
export const chanceNote = ({ chance }) => (chance === null ? '' : `chance ${chanceText(chance)}`);

/** @param {FReport} report */
export function timedNotice({ scorers }) {
  const parts = scorers
    .filter(({ timed_marks }) => timed_marks > 0)
    .map(({ name, timed_marks }) => `${count(timed_marks, 'mark')} by ${name}`);
  const text = `Matched by overlap alone, for want of one waveform: ${parts.join(', ')}. `;
  const why =
    'Such a mark has no channel or several, has under 3 samples, or lasts over 10 minutes.';
  return parts.length > 0 && h('p', { class: 'notice' }, text, why);
}

/** @param {Easel} easel
 * @param {FReport[]} reports One for each kind of match. */
export function fHeadlineChart(easel, reports) {
  const rows = reports.map(({ match, overall }) => ({
    label: `F, ${MATCHED[match]}`,
    figure: overall.f,
    note: chanceNote(overall),
  }));
  const note = `The share of marks that have a match, over all pairs of readers. ${F_WORDS}`;
  return easel.chart('Agreement on where events are', forestPlot({ rows, axis: 'F' }), note);
}

/** @param {Easel} easel
 * @param {FReport} report
 * @param {{chance?: boolean, onPick?: (a: string, b: string) => void}} options */
export function fHeatMap(easel, report, { chance, onPick }) {
  const find = pairFinder(report.pairs);
  const measure = chance ? 'F by chance' : 'F';
  const drawing = pairHeatMap({
    names: namesOf(report.scorers),
    measure,
    bare: chance,
    onPick,
    figure(a, b) {
      const pair = find(a, b);
      return chance && pair ? { value: pair.chance, reason: pair.f.reason } : pair?.f;
    },
  });
  const note = chance ? 'The F that the same marks get when shifted in time. ' : '';
  const title = `${measure} by pair, ${MATCHED[report.match]}`;
  return easel.chart(title, drawing, note + matchRule(report), { intervals: false });
}

/** One pair's precision, recall and F.
 * @param {Easel} easel
 * @param {FReport} report
 * @param {FReport['pairs'][0]} pair */
export function fPairChart(easel, { match }, pair) {
  const { a, b } = pair;
  const rows = [
    {
      label: `${a}’s marks that ${b} shares`,
      figure: pair.precision,
      note: count(pair.marks_a, 'mark'),
    },
    {
      label: `${b}’s marks that ${a} shares`,
      figure: pair.recall,
      note: count(pair.marks_b, 'mark'),
    },
    { label: 'F', figure: pair.f, note: chanceNote(pair), summary: true },
  ];
  const note = `${count(pair.recordings, 'recording')} read by both.`;
  return easel.chart(
    `F of ${a} and ${b}, ${MATCHED[match]}`,
    forestPlot({ rows, axis: 'Share' }),
    note,
  );
}

/** @param {FReport} report */
export function fPairTable({ match, pairs, scorers }) {
  const kinds = new Map(scorers.map(({ name, kind }) => [name, kind]));
  /** @param {string} name */
  const named = (name) => [name, ' ', importedBadge({ kind: kinds.get(name) ?? 'human' })];
  return figureTable(
    `F by ${match}`,
    byName(pairs, ({ a, b }) => `${a} ${b}`),
    [
      { title: 'Scorer A', cell: (pair) => named(pair.a) },
      { title: 'Scorer B', cell: (pair) => named(pair.b) },
      countColumn('Recordings', (pair) => pair.recordings),
      countColumn('Marks by A', (pair) => pair.marks_a),
      countColumn('Marks by B', (pair) => pair.marks_b),
      { title: 'Precision', figure: (pair) => pair.precision },
      { title: 'Recall', figure: (pair) => pair.recall },
      { title: 'F', figure: (pair) => pair.f },
      { title: 'Chance', right: true, cell: (pair) => chanceText(pair.chance) },
    ],
  );
}

/** A row for each scorer: against the others' consensus, or against themselves.
 * @param {Easel} easel
 * @param {string} title
 * @param {(Score & {scorer: string, marks: number})[]} scores
 * @param {{note: string, precision: string, recall: string}} words */
export function fScorerFigures(easel, title, scores, { note, precision, recall }) {
  const sorted = byName(scores, ({ scorer }) => scorer);
  const rows = sorted.map((one) => ({ label: one.scorer, figure: one.f, note: chanceNote(one) }));
  return [
    easel.chart(title, forestPlot({ rows, axis: 'F' }), note),
    figureTable(`${title}: precision and recall`, sorted, [
      { title: 'Scorer', cell: (one) => one.scorer },
      countColumn('Marks', (one) => one.marks),
      { title: precision, figure: (one) => one.precision },
      { title: recall, figure: (one) => one.recall },
    ]),
  ];
}

/** @param {Easel} easel
 * @param {FReport} report */
export const fConsensusFigures = (easel, report) =>
  fScorerFigures(
    easel,
    `Each scorer against the others’ events, ${MATCHED[report.match]}`,
    report.consensus,
    {
      note: `The others’ events are those that most of the other readers marked; a tie counts for nothing. ${matchRule(report)}`,
      precision: 'Marks that are such events (precision)',
      recall: 'Such events found (recall)',
    },
  );
