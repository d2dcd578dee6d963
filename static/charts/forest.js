// A forest plot: a row for each figure, with its interval as a line and both as text.
import { decimal } from '../lib/format.js';
import { extent, figureText, footnotes, hasInterval, NO_VALUE } from './figures.js';
import { INK, line, scale, shape, symbol, text, ticksOver, tooltip, widest, wrap } from './svg.js';

/** @import {Drawing, Figure} from './types.js' */

/** @typedef {object} ForestRow Without a figure, it is a heading for the rows below.
 * @property {string} label
 * @property {Figure} [figure]
 * @property {string} [note] Written last: a count, or a word for the figure.
 * @property {boolean} [summary] Drawn as a diamond, in bold. */

const LINE = 14;
const GAP = 16;
const LABEL_ROOM = 250;
const PLOT_WIDTH = 320;
const TOP = 24;

/** @param {Figure} figure
 * @param {(value: number) => number} x
 * @param {number} y
 * @param {boolean} [summary] */
function estimate(figure, x, y, summary) {
  if (figure.value === null) return [];
  const kind = summary ? 3 : 2;
  const [at, stroke] = [x(figure.value), INK.accent];
  if (!hasInterval(figure)) return [symbol(kind, at, y, { fill: INK.paper, stroke })];
  const [from, to] = [x(figure.low), x(figure.high)];
  return [
    line(from, y, to, y, stroke, { 'stroke-width': 1.5 }),
    ...[from, to].map((end) => line(end, y - 4, end, y + 4, stroke)),
    symbol(kind, at, y, { fill: stroke }),
  ];
}

/** The axis covers `domain` and widens to hold every interval, so that none is cut short.
 * @param {{rows: ForestRow[], axis: string, domain?: number[]}} options
 * @returns {Drawing} */
export function forestPlot({ rows, axis, domain = [0, 1] }) {
  const figures = rows.flatMap(({ figure }) => figure ?? []);
  const missing = footnotes();
  const indent = figures.length < rows.length ? 12 : 0;
  const said = rows.map(({ figure }) => {
    if (!figure) return '';
    return figure.value === null ? `${NO_VALUE} (${missing.mark(figure)})` : figureText(figure);
  });
  const labels = rows.map(({ label }) => wrap(label, LABEL_ROOM));
  const left = indent + widest(labels.flat()) * 1.08 + GAP;
  const heading = 'Value (95% interval)';
  const valuesAt = left + PLOT_WIDTH + GAP;
  const notesAt = valuesAt + widest([heading, ...said]) + GAP;
  const ticks = ticksOver(...extent(figures, domain));
  const x = scale(ticks.values, left, left + PLOT_WIDTH);

  let bottom = TOP;
  const drawn = rows.map(({ label, figure, note, summary }, i) => {
    const height = labels[i].length * LINE + 8;
    const [top, y] = [bottom, bottom + height / 2];
    bottom += height;
    const weight = { 'font-weight': (summary || !figure) && 'bold' };
    const inset = figure && !summary ? indent : 0;
    return shape(
      'g',
      {},
      figure && tooltip(`${label}: ${figureText(figure)}`),
      labels[i].map((words, n) => text(inset, top + 4 + (n + 0.5) * LINE, words, weight)),
      figure && [...estimate(figure, x, y, summary), text(valuesAt, y, said[i], weight)],
      note && text(notesAt, y, note, { fill: INK.muted }),
    );
  });
  const centred = { 'text-anchor': 'middle', fill: INK.muted };
  const grid = ticks.values.flatMap((tick) => [
    line(x(tick), TOP, x(tick), bottom + 4, tick === 0 ? INK.axis : INK.grid),
    text(x(tick), bottom + 14, decimal(tick, ticks.digits), centred),
  ]);
  const bare = figures.filter((figure) => figure.value !== null && !hasInterval(figure));
  const whyBare = new Set(bare.flatMap((figure) => figure.interval_reason ?? []));
  return {
    width: notesAt + widest(rows.map(({ note }) => note ?? '')),
    height: bottom + 42,
    shapes: [
      ...grid,
      line(left, bottom, left + PLOT_WIDTH, bottom, INK.axis),
      text(left + PLOT_WIDTH / 2, bottom + 32, axis, { 'text-anchor': 'middle' }),
      text(valuesAt, TOP / 2, heading, { fill: INK.muted }),
      ...drawn,
    ],
    legend: [],
    notes: [
      ...(figures.some(hasInterval) ? ['Lines are 95% intervals.'] : []),
      ...(bare.length > 0 ? ['A hollow mark has no interval.', ...whyBare] : []),
      ...missing.notes(),
    ],
    table: tableOf(rows, axis),
  };
}

/** @param {ForestRow[]} rows
 * @param {string} axis */
function tableOf(rows, axis) {
  let under = '';
  const noted = rows.some(({ note }) => note);
  return {
    head: ['Of', `${axis} (95% interval)`, ...(noted ? ['Note'] : [])],
    rows: rows.flatMap(({ label, figure, note = '', summary }) => {
      if (!figure || summary) under = figure ? '' : `${label}: `;
      if (!figure) return [];
      return { cells: [under + label, figureText(figure), ...(noted ? [note] : [])] };
    }),
  };
}
