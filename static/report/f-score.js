// Agreement on where events are: precision, recall and F for each pair of scorers.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { empty, hint, table } from '../lib/page.js';
import { importedBadge } from '../trial/imports.js';
import { reportCard, shade, withFootnotes } from './figures.js';

/** @import {Figure, FScorePair, FScoreReport} from '../lib/types.js' */

/** @param {{from: string, report: FScoreReport | Error}[]} reports One for each kind of match. */
export const fScoreSection = (reports) =>
  reports.map(({ from, report }) =>
    report instanceof Error ? errorNotice(report) : matchCard(from, report),
  );

/** @param {FScoreReport} report */
function matchRule({ match, settings: { delta, omega, polarity, tolerance = 0 } }) {
  if (match === 'edge') {
    return `Two marks match when their ${polarity} correlation is at least ${delta} and they overlap by at least ${omega} of the shorter one. `;
  }
  return `Marks pair off one to one, on any channel, when they overlap or lie within ${tolerance * 1000} ms of each other. `;
}

/** @param {string} from
 * @param {FScoreReport} report */
function matchCard(from, report) {
  const title = `Where events are: matched by ${report.match === 'edge' ? 'waveform' : 'time'}`;
  if (report.pairs.length === 0) {
    return reportCard(title, from, empty('F compares two scorers. Assign or import a second one.'));
  }
  return reportCard(
    title,
    from,
    hint(
      matchRule(report),
      'Precision is the share of A’s marks with a match among B’s, recall the share of B’s, ',
      'and F their harmonic mean. Only recordings that both have marked as done count.',
    ),
    timedNote(report),
    withFootnotes((figure) => pairTable(report, figure)),
  );
}

/** @param {FScoreReport} report */
function timedNote({ scorers }) {
  const parts = scorers
    .filter(({ timed_marks }) => timed_marks > 0)
    .map(({ name, timed_marks }) => `${count(timed_marks, 'mark')} by ${name}`);
  const text = `Matched by overlap alone, for want of one waveform: ${parts.join(', ')}. `;
  const why =
    'Such a mark has no channel or several, has under 3 samples, or lasts over 10 minutes.';
  return parts.length > 0 && h('p', { class: 'notice' }, text, why);
}

/** @param {FScoreReport} report
 * @param {(figure: Figure) => HTMLElement} figure */
function pairTable({ match, pairs, scorers }, figure) {
  const kinds = new Map(scorers.map(({ name, kind }) => [name, kind]));
  /** @param {string} name */
  const named = (name) => [name, ' ', importedBadge({ kind: kinds.get(name) ?? 'human' })];
  const shaded = (/** @type {FScorePair} */ { f }) =>
    h('span', { class: 'shaded', style: { background: shade(f.value) } }, figure(f));
  return table(`F by ${match}`, pairs, [
    { title: 'Scorer A', cell: (pair) => named(pair.a) },
    { title: 'Scorer B', cell: (pair) => named(pair.b) },
    { title: 'Recordings', right: true, cell: (pair) => pair.recordings },
    { title: 'Marks by A', right: true, cell: (pair) => pair.marks_a },
    { title: 'Marks by B', right: true, cell: (pair) => pair.marks_b },
    { title: 'Precision', right: true, cell: (pair) => figure(pair.precision) },
    { title: 'Recall', right: true, cell: (pair) => figure(pair.recall) },
    { title: 'F', right: true, cell: shaded },
  ]);
}
