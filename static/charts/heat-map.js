// A heat map: a grid of figures, each shaded and also written.
import { decimal } from '../lib/format.js';
import { figureText, footnotes, NO_VALUE, valueText } from './figures.js';
import { INK, inkOn, partsOf, shape, shorten, shortenAll, text, tooltip, widest } from './svg.js';

/** @import {Drawing, Figure} from './types.js' */

/** @typedef {object} HeatMapOptions
 * @property {string[]} rows
 * @property {string[]} columns
 * @property {(row: number, column: number) => Figure | undefined} cell Undefined leaves a gap.
 * @property {string} measure What the figures are.
 * @property {boolean} [counts] They are whole numbers, shaded up to the greatest; else up to 1.
 * @property {boolean} [bare] They never have intervals.
 * @property {[rows: string, columns: string]} [axes] What the rows and columns are.
 * @property {(row: number, column: number) => void} [onPick] */

const LABEL_ROOM = 170;
const GRID_ROOM = 840;
const KEY_WIDTH = 160;
const ABOVE = ['#f7fcf0', '#ccebc5', '#7bccc4', '#2b8cbe', '#084081'].map(partsOf);
const BELOW = ['#feedde', '#fdbe85', '#fd8d3c', '#d94701', '#8c2d04'].map(partsOf);

/** Darker blue towards 1, and darker orange towards -1. The colours are ColorBrewer's.
 * @param {number} share */
export function heatColour(share) {
  const stops = share < 0 ? BELOW : ABOVE;
  const along = Math.min(1, Math.abs(share)) * (stops.length - 1);
  const i = Math.min(Math.floor(along), stops.length - 2);
  const mixed = stops[i].map((from, c) => from + (stops[i + 1][c] - from) * (along - i));
  return `#${mixed.map((part) => Math.round(part).toString(16).padStart(2, '0')).join('')}`;
}

/** The scale of colours, in steps, since not every drawing program keeps a gradient.
 * @param {number} y
 * @param {string} measure
 * @param {{least: number, most: number}} range */
function colourKey(y, measure, { least, most }) {
  const steps = 20;
  const width = KEY_WIDTH / steps;
  const strip = Array.from({ length: steps }, (_, i) => {
    const fill = heatColour((least + ((most - least) * (i + 0.5)) / steps) / most);
    return shape('rect', { x: i * width, y, width: width + 0.4, height: 10, fill });
  });
  const muted = { fill: INK.muted };
  return [
    ...strip,
    text(0, y + 20, decimal(least, 0), muted),
    least < 0 && text(KEY_WIDTH / 2, y + 20, '0', { ...muted, 'text-anchor': 'middle' }),
    text(KEY_WIDTH, y + 20, decimal(most, 0), { ...muted, 'text-anchor': 'end' }),
    text(KEY_WIDTH + 10, y + 5, measure),
  ].filter((part) => part !== false);
}

/** Names of columns go beneath them, and turn upright where they would not fit.
 * @param {HeatMapOptions} options
 * @param {{left: number, bottom: number, width: number, height: number}} grid */
function labelsOf({ rows, columns, axes }, { left, bottom, width, height }) {
  const names = shortenAll(columns, LABEL_ROOM);
  const turned = widest(names) > width - 4;
  const depth = turned ? widest(names) + 10 : 22;
  const end = { 'text-anchor': 'end' };
  const upright = (/** @type {number} */ x, /** @type {number} */ y) => `rotate(-90 ${x} ${y})`;
  const shapes = [
    ...shortenAll(rows, LABEL_ROOM).map((name, r) => text(left - 8, (r + 0.5) * height, name, end)),
    ...names.map((name, c) => {
      const x = left + (c + 0.5) * width;
      if (!turned) return text(x, bottom + 12, name, { 'text-anchor': 'middle' });
      return text(x, bottom + 6, name, { ...end, transform: upright(x, bottom + 6) });
    }),
  ];
  if (!axes) return { shapes, depth };
  const title = { 'text-anchor': 'middle', 'font-weight': 'bold' };
  const across = columns.length * width;
  shapes.push(
    text(8, bottom / 2, shorten(axes[0], bottom), { ...title, transform: upright(8, bottom / 2) }),
    text(left + across / 2, bottom + depth + 10, shorten(axes[1], across), title),
  );
  return { shapes, depth: depth + 20 };
}

/** @param {HeatMapOptions} options
 * @returns {Drawing} */
export function heatMap(options) {
  const { rows, columns, cell, measure, counts, bare = counts, axes, onPick } = options;
  const cells = rows.flatMap((row, r) =>
    columns.flatMap((column, c) => {
      const figure = cell(r, c);
      if (!figure) return [];
      const plain = bare && figure.value !== null;
      const said = plain ? valueText(figure, counts ? 0 : 3) : figureText(figure);
      return { row, column, r, c, figure, said, pick: onPick && (() => onPick(r, c)) };
    }),
  );
  const values = cells.map(({ figure }) => figure.value ?? 0);
  const range = {
    least: values.some((value) => value < 0) ? -1 : 0,
    most: counts ? Math.max(1, ...values) : 1,
  };
  const width = Math.max(30, Math.min(72, Math.floor(GRID_ROOM / columns.length)));
  const height = Math.max(24, Math.min(44, width * 0.7));
  const left = (axes ? 22 : 0) + widest(shortenAll(rows, LABEL_ROOM)) + 10;
  const bottom = rows.length * height;
  const missing = footnotes();
  const look = { 'text-anchor': 'middle', 'font-size': width < 40 ? 10 : 12 };
  const drawn = cells.map(({ row, column, r, c, figure, said, pick }) => {
    const [x, y] = [left + c * width, r * height];
    const fill = figure.value === null ? null : heatColour(figure.value / range.most);
    const box = { x: x + 1, y: y + 1, width: width - 2, height: height - 2 };
    const words = fill ? valueText(figure, counts ? 0 : 2) : `${NO_VALUE} ${missing.mark(figure)}`;
    return shape(
      'g',
      { onclick: pick, class: pick && 'pickable' },
      tooltip(`${row}, ${column}: ${said}`),
      shape('rect', { ...box, fill: fill ?? INK.paper, stroke: !fill && INK.grid }),
      text(x + width / 2, y + height / 2, words, { ...look, fill: fill ? inkOn(fill) : INK.muted }),
    );
  });
  const labels = labelsOf(options, { left, bottom, width, height });
  const keyTop = bottom + labels.depth + 10;
  return {
    width: Math.max(left + columns.length * width, KEY_WIDTH + 12 + widest([measure])),
    height: keyTop + 28,
    shapes: [...drawn, ...labels.shapes, ...colourKey(keyTop, measure, range)],
    legend: [],
    notes: missing.notes(),
    table: {
      head: [axes?.join(', ') ?? 'Pair', bare ? measure : `${measure} (95% interval)`],
      rows: cells.map(({ row, column, said, pick }) => ({
        cells: [`${row}, ${column}`, said],
        pick,
      })),
    },
  };
}

/** Each pair of `names` once, as a triangle. `figure` and `onPick` get the earlier name first.
 * @param {{names: string[], measure: string, figure: (a: string, b: string) => Figure | undefined,
 *   onPick?: (a: string, b: string) => void, bare?: boolean}} options */
export function pairHeatMap({ names, measure, figure, onPick, bare }) {
  const [rows, columns] = [names.slice(1), names.slice(0, -1)];
  return heatMap({
    rows,
    columns,
    measure,
    bare,
    cell: (r, c) => (c <= r ? figure(columns[c], rows[r]) : undefined),
    onPick: onPick && ((r, c) => onPick(columns[c], rows[r])),
  });
}
