// Counts as level bars, stacked where there are several series.
import { INK, inkOn, line, scale, seriesColour, shape, symbol, text } from './svg.js';
import { ticksOver, tooltip, widest, widthOf, wrap } from './svg.js';

/** @import {Drawing, LegendEntry} from './types.js' */

const LINE = 14;
const BAR = 18;
const LABEL_ROOM = 250;

/** @param {number} n */
const written = (n) => n.toLocaleString('en');

/** @param {number[]} values */
const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Each part bears its series' symbol and its count, as far as there is room.
 * @param {{label: string, values: number[]}} row
 * @param {LegendEntry[]} series
 * @param {(value: number) => number} x
 * @param {number} y */
function stack({ label, values }, series, x, y) {
  return series.map(({ name, colour, symbol: kind }, i) => {
    const from = x(sum(values.slice(0, i)));
    const width = x(values[i]) - x(0);
    const ink = { fill: inkOn(colour) };
    const room = series.length > 1 ? width : 0;
    const box = { x: from, y: y - BAR / 2, width, height: BAR };
    return shape(
      'g',
      {},
      tooltip(`${label}, ${name}: ${written(values[i])}`),
      shape('rect', { ...box, fill: colour, stroke: room > 2 && INK.paper }),
      room >= 14 && symbol(kind, from + 8, y, ink),
      room >= 20 + widthOf(written(values[i])) && text(from + 17, y, written(values[i]), ink),
    );
  });
}

/** @param {object} options
 * @param {{label: string, values: number[]}[]} options.rows A value for each series.
 * @param {{name: string, colour?: string, symbol?: number}[]} options.series Colours are #rrggbb.
 * @param {string} options.axis What is counted.
 * @param {string} [options.of] What the rows are.
 * @param {number} [options.length] Of the axis, in pixels.
 * @returns {Drawing} */
export function barChart({ rows, series, axis, of = 'Of', length = 520 }) {
  const legend = series.map(({ name, colour, symbol: kind }, i) => ({
    name,
    colour: colour ?? seriesColour(i),
    symbol: kind ?? i,
  }));
  const several = series.length > 1;
  const labels = rows.map(({ label }) => wrap(label, LABEL_ROOM));
  const totals = rows.map(({ values }) => sum(values));
  const left = widest(labels.flat()) + 12;
  const ticks = ticksOver(0, Math.max(1, ...totals), 1).values;
  const x = scale(ticks, left, left + length);
  let bottom = 0;
  const drawn = rows.flatMap((row, i) => {
    const height = labels[i].length * LINE + 10;
    const [top, y] = [bottom, bottom + height / 2];
    bottom += height;
    return [
      ...labels[i].map((words, n) => text(0, top + 5 + (n + 0.5) * LINE, words)),
      ...stack(row, legend, x, y),
      text(x(totals[i]) + 6, y, written(totals[i])),
    ];
  });
  const grid = ticks.flatMap((tick) => [
    line(x(tick), tick === 0 ? 0 : bottom, x(tick), bottom + 4, INK.axis),
    text(x(tick), bottom + 14, written(tick), { 'text-anchor': 'middle', fill: INK.muted }),
  ]);
  return {
    width: left + length + 10 + widest([...totals, ...ticks].map(written)),
    height: bottom + 42,
    shapes: [
      ...grid,
      line(left, bottom, left + length, bottom, INK.axis),
      text(left + length / 2, bottom + 32, axis, { 'text-anchor': 'middle' }),
      ...drawn,
    ],
    legend: several ? legend : [],
    notes: [],
    table: {
      head: [of, ...series.map(({ name }) => name), ...(several ? ['All'] : [])],
      rows: rows.map(({ label, values }, i) => ({
        cells: [label, ...[...values, ...(several ? [totals[i]] : [])].map(written)],
      })),
    },
  };
}
