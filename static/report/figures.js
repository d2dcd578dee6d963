// Figures in tables, and the names of the measures.
import { footnotes, intervalText, NO_VALUE, valueText } from '../charts/figures.js';
import { h } from '../lib/dom.js';
import { decimal } from '../lib/format.js';
import { hint, table } from '../lib/page.js';

/** @import {Figure} from '../charts/types.js' */
/** @import {Column} from '../lib/page.js' */
/** @import {Weights} from './types.js' */

/** A table in which a column with `figure` shows the value over its interval. The reason for each
 * missing figure is given once, beneath.
 * @template Row
 * @param {string} name
 * @param {Row[]} rows
 * @param {(Column<Row> | {title: string, figure: (row: Row) => Figure} | false)[]} columns */
export function figureTable(name, rows, columns) {
  const missing = footnotes();
  /** @param {Figure} figure */
  function shown(figure) {
    if (figure.value === null) {
      return h(
        'span',
        { class: 'muted', title: figure.reason },
        `${NO_VALUE} (${missing.mark(figure)})`,
      );
    }
    const interval = h(
      'span',
      { class: 'hint', title: figure.interval_reason },
      `(${intervalText(figure)})`,
    );
    return h('span', { class: 'figure' }, valueText(figure), ' ', interval);
  }
  const made = table(
    name,
    rows,
    columns.map((column) =>
      column && 'figure' in column
        ? { title: column.title, right: true, cell: (row) => shown(column.figure(row)) }
        : column,
    ),
  );
  return h(
    'div',
    { class: 'stack tight figures' },
    made,
    missing.notes().map((note) => hint(note)),
  );
}

/** @template Row
 * @param {string} title
 * @param {(row: Row) => number} of
 * @returns {Column<Row>} */
export const countColumn = (title, of) => ({
  title,
  right: true,
  cell: (row) => of(row).toLocaleString('en'),
});

/** @param {number | null} chance */
export const chanceText = (chance) => (chance === null ? NO_VALUE : decimal(chance, 3));

/** @param {Weights} weights */
export const weightedName = (weights) => `Weighted kappa (${weights})`;

/** Finds a pair whichever way round it is named.
 * @template {{a: string, b: string}} Pair
 * @param {Pair[]} pairs
 * @returns {(a: string, b: string) => Pair | undefined} */
export function pairFinder(pairs) {
  const key = (/** @type {string[]} */ ...two) => JSON.stringify(two.sort());
  const byNames = new Map(pairs.map((pair) => [key(pair.a, pair.b), pair]));
  return (a, b) => byNames.get(key(a, b));
}

const { compare } = new Intl.Collator('en', { numeric: true });

/** So that reader2 comes before reader10.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => string} nameOf */
export const byName = (rows, nameOf) => [...rows].sort((a, b) => compare(nameOf(a), nameOf(b)));

/** @param {{name: string}[]} scorers */
export const namesOf = (scorers) => scorers.map(({ name }) => name).sort(compare);
