// Figures along an axis of whole numbers, joined by a line, with their intervals as a band.
import { decimal } from '../lib/format.js';
import { extent, figureText, footnotes, hasInterval, NO_VALUE } from './figures.js';
import { INK, line, scale, seriesColour, shape, symbol, text, ticksOver, tooltip } from './svg.js';

/** @import {Drawing, Figure} from './types.js' */
/** @typedef {{x: number, figure: Figure}} Point */
/** @typedef {{name: string, points: Point[]}} Series */

const [LEFT, RIGHT, TOP, BOTTOM] = [56, 620, 10, 270];
const DASHES = [false, '6 3', '2 3', '8 3 2 3', '4 6'];
const MOST_MARKERS = 60;

/** Stretches of neighbouring points that pass, so that a line never crosses a missing figure.
 * @param {Point[]} points
 * @param {(figure: Figure) => boolean} passes */
function runsOf(points, passes) {
  /** @type {Point[][]} */
  const runs = [[]];
  for (const point of points) {
    if (passes(point.figure)) runs[runs.length - 1].push(point);
    else runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

/** @param {Series} series
 * @param {number} index
 * @param {(value: number) => number} x
 * @param {(value: number) => number} y */
function drawSeries({ name, points }, index, x, y) {
  const colour = seriesColour(index);
  /** @type {(run: Point[], end: 'value' | 'low' | 'high') => string[]} */
  const along = (run, end) =>
    run.map((point) => `${x(point.x).toFixed(1)},${y(Number(point.figure[end])).toFixed(1)}`);
  const bands = runsOf(points, hasInterval).map((run) => {
    const outline = [...along(run, 'high'), ...along(run, 'low').reverse()].join(' ');
    const alone = run.length === 1 && colour;
    return shape('polygon', { points: outline, fill: colour, 'fill-opacity': 0.18, stroke: alone });
  });
  const runs = runsOf(points, ({ value }) => value !== null);
  const pen = { fill: 'none', stroke: colour, 'stroke-width': 2 };
  const dash = { 'stroke-dasharray': DASHES[index % DASHES.length] };
  const lines = runs.map((run) =>
    shape('polyline', { points: along(run, 'value').join(' '), ...pen, ...dash }),
  );
  const every = Math.ceil(points.length / MOST_MARKERS);
  const markers = runs
    .flatMap((run) => run.filter((_, i) => i % every === 0))
    .map(({ x: at, figure }) =>
      shape(
        'g',
        {},
        tooltip(`${name}, ${at}: ${figureText(figure)}`),
        symbol(index, x(at), y(Number(figure.value)), { fill: colour }),
      ),
    );
  return { bands, marks: [...lines, ...markers] };
}

/** Points are in order of `x`. The upright axis covers `domain` and widens to hold every band.
 * @param {{series: Series[], xAxis: string, yAxis: string, domain?: number[], band?: string}} options
 *   `band` says what the bands are.
 * @returns {Drawing} */
export function lineChart({ series, xAxis, yAxis, domain = [0, 1], band = '95% interval' }) {
  const points = series.flatMap((one) => one.points);
  const figures = points.map(({ figure }) => figure);
  const xs = points.length > 0 ? points.map((point) => point.x) : [0];
  const across = ticksOver(Math.min(...xs), Math.max(...xs), 1);
  const up = ticksOver(...extent(figures, domain));
  const [x, y] = [scale(across.values, LEFT + 16, RIGHT - 16), scale(up.values, BOTTOM, TOP)];
  const [middle, muted] = [{ 'text-anchor': 'middle' }, { fill: INK.muted }];
  const halfway = (TOP + BOTTOM) / 2;
  const missing = footnotes();
  const gaps = points.filter(({ figure }) => figure.value === null);
  const drawn = series.map((one, i) => drawSeries(one, i, x, y));
  return {
    width: RIGHT + 8,
    height: BOTTOM + 44,
    shapes: [
      ...up.values.flatMap((tick) => [
        line(LEFT, y(tick), RIGHT, y(tick), tick === 0 ? INK.axis : INK.grid),
        text(LEFT - 6, y(tick), decimal(tick, up.digits), { ...muted, 'text-anchor': 'end' }),
      ]),
      ...across.values.flatMap((tick) => [
        line(x(tick), BOTTOM, x(tick), BOTTOM + 4, INK.axis),
        text(x(tick), BOTTOM + 14, decimal(tick, 0), { ...muted, ...middle }),
      ]),
      text((LEFT + RIGHT) / 2, BOTTOM + 34, xAxis, middle),
      text(8, halfway, yAxis, { ...middle, transform: `rotate(-90 8 ${halfway})` }),
      ...drawn.flatMap(({ bands }) => bands),
      ...drawn.flatMap(({ marks }) => marks),
      ...gaps.map(({ x: at, figure }) =>
        text(x(at), BOTTOM - 10, `${NO_VALUE} ${missing.mark(figure)}`, { ...muted, ...middle }),
      ),
    ],
    legend:
      series.length > 1
        ? series.map(({ name }, i) => ({ name, colour: seriesColour(i), symbol: i }))
        : [],
    notes: [...(figures.some(hasInterval) ? [`Shaded: ${band}.`] : []), ...missing.notes()],
    table: {
      head: ['Of', xAxis, `${yAxis} (${band})`],
      rows: series.flatMap(({ name, points: own }) =>
        own.map((point) => ({ cells: [name, `${point.x}`, figureText(point.figure)] })),
      ),
    },
  };
}
