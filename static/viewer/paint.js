// Painting a page of traces: paper, grid, time axis, gaps, traces and the scale bar.
import { clockTime } from './format.js';
import { INK, readable, rgbOf } from './ink.js';
import { AXIS_HEIGHT } from './pane.js';
import { pixelOf, Raster } from './raster.js';
import { clamp, endOf } from './spans.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Pane} from './pane.js' */
/** @import {Trace} from './traces.js' */

/** A trace with its scale: zero falls on its row's centre, and `gain` is CSS pixels a unit.
 * @typedef {Trace & {gain: number, colour: string}} Line */

export { INK, readable };

/** A trace's width in CSS pixels; it is kept between one and two pixels of the screen. */
const PEN_WIDTH = 0.85;

/** @type {WeakMap<Pane, {raster: Raster, image: ImageData}>} */
const sheets = new WeakMap();

/** The pixels behind a pane's traces, kept while its size stays.
 * @param {Pane} pane */
function sheetOf(pane) {
  const [width, height] = [pane.width, pane.height].map((size) =>
    Math.round(size * devicePixelRatio),
  );
  const penWidth = clamp(PEN_WIDTH * devicePixelRatio, 1, 2);
  let sheet = sheets.get(pane);
  if (
    sheet?.raster.penWidth !== penWidth ||
    sheet.image.width !== width ||
    sheet.image.height !== height
  ) {
    const raster = new Raster(width, height, penWidth, sheet?.raster.pixels.buffer);
    const bytes = new Uint8ClampedArray(raster.pixels.buffer, 0, raster.pixels.byteLength);
    const image = new ImageData(bytes, width, height);
    sheets.set(pane, (sheet = { raster, image }));
  }
  return sheet;
}

/** @param {string} colour */
const pixel = (colour) => pixelOf(rgbOf(colour));

/** The whole multiples of a step that lie on the page.
 * @param {Pane} pane
 * @param {number} step In seconds. */
function ticksOf(pane, step) {
  const first = Math.ceil(pane.start / step - 1e-9);
  const count = Math.ceil((pane.start + pane.seconds) / step - 1e-9) - first;
  return Array.from({ length: count }, (_, i) => (first + i) * step);
}

/** @param {Pane} pane */
function labelledTicksOf(pane) {
  const perSecond = pane.width / pane.seconds;
  return ticksOf(pane, [1, 2, 5, 10].find((seconds) => seconds * perSecond >= 48) ?? 20);
}

/** Paper, grid and blanks are all upright, so each band of the page repeats one row of pixels.
 * @param {Raster} raster
 * @param {Pane} pane
 * @param {{left: number, right: number}[]} blanks
 * @param {number} axis The row of pixels where the time axis starts. */
function paintPaper(raster, pane, blanks, axis) {
  const [plot, edge, below] = [INK.paper, INK.second, INK.paper].map((colour) =>
    new Int32Array(raster.width).fill(pixel(colour)),
  );
  const column = (/** @type {number} */ x) => Math.round(x * devicePixelRatio);
  /** @param {Int32Array} row
   * @param {number[]} times
   * @param {number} ink */
  const rule = (row, times, ink) => times.forEach((time) => (row[column(pane.x(time))] = ink));
  if (pane.width / pane.seconds >= 40) rule(plot, ticksOf(pane, 0.2), pixel(INK.fifth));
  rule(plot, ticksOf(pane, 1), pixel(INK.second));
  for (const { left, right } of blanks) {
    plot.fill(pixel(INK.blank), column(left), Math.max(column(left) + 1, column(right)));
  }
  rule(below, labelledTicksOf(pane), pixel(INK.second));
  raster.begin((y) => (y < axis ? plot : y === axis ? edge : below));
}

/** Negative is up, and a canvas counts downwards, so values keep their sign.
 * @param {Raster} raster
 * @param {Pane} pane
 * @param {Line} line
 * @param {number} row */
function paintLine(raster, pane, line, row) {
  const ratio = devicePixelRatio;
  const gain = line.gain * ratio;
  const zero = Math.floor(pane.y(row) * ratio) + 0.5;
  const step = (pane.width / pane.seconds / line.rate) * ratio;
  raster.stroke(
    line.samples,
    { left: pane.x(line.start) * ratio, step, zero, gain },
    pixel(line.colour),
  );
}

/** @param {Pane} pane
 * @param {(Span & {text: string})[]} blanks Where there is nothing to draw, and why.
 * @param {(Line | null)[]} lines One a row. */
export function paintPage(pane, blanks, lines) {
  const context = pane.traceContext();
  if (pane.width === 0 || pane.height <= AXIS_HEIGHT) return;
  const { raster, image } = sheetOf(pane);
  const axis = Math.round((pane.height - AXIS_HEIGHT) * devicePixelRatio);
  const shown = blanks
    .map((blank) => ({
      left: Math.max(0, pane.x(blank.start)),
      right: Math.min(pane.width, pane.x(endOf(blank))),
      text: blank.text,
    }))
    .filter(({ left, right }) => left < right);
  paintPaper(raster, pane, shown, axis);
  // The last row may swing over the axis, but further rows must not bury it.
  raster.floor = pane.scrolls ? axis : raster.height;
  lines.forEach((line, row) => line && paintLine(raster, pane, line, row));
  raster.finish();
  // The plot's edge may lie within a pixel, and show a sliver of a cropped canvas.
  context.fillStyle = INK.paper;
  context.fillRect(pane.width - 1, 0, 3, pane.height);
  context.putImageData(image, 0, 0);

  context.fillStyle = INK.text;
  context.textAlign = 'left';
  for (const time of labelledTicksOf(pane)) {
    context.fillText(clockTime(time), pane.x(time) + 4, pane.height - AXIS_HEIGHT / 2 + 1);
  }
  context.textAlign = 'center';
  for (const { left, right, text } of shown) {
    const fits = context.measureText(text).width + 8 <= right - left;
    if (fits) context.fillText(text, (left + right) / 2, pane.height / 2);
  }
}

/** @param {Pane} pane */
export function paintBlankPaper(pane) {
  const context = pane.traceContext();
  context.fillStyle = INK.paper;
  context.fillRect(0, 0, pane.width + 1, pane.height + 1);
}

/** An upright of a round number of microvolts, and a foot of a round time, at the bottom right.
 * @param {Pane} pane
 * @param {number} sensitivity Microvolts a millimetre.
 * @param {number} pixelsPerMm */
export function paintScaleBar(pane, sensitivity, pixelsPerMm) {
  const context = pane.traceContext();
  const microvolts =
    [10, 20, 50, 100, 200, 500, 1000, 2000].find((v) => v >= 6 * sensitivity) ?? 5000;
  const seconds = pane.seconds >= 10 ? 1 : 0.2;
  const height = (microvolts / sensitivity) * pixelsPerMm;
  const width = (seconds / pane.seconds) * pane.width;
  const right = pane.width - 10;
  const bottom = pane.height - AXIS_HEIGHT - 5;
  const text = `${microvolts} µV, ${seconds < 1 ? `${seconds * 1000} ms` : `${seconds} s`}`;
  context.fillStyle = INK.accent;
  context.fillRect(right, bottom - height, 2, height);
  context.fillRect(right + 2 - width, bottom, width, 2);
  // The text's backing hides a time on the axis wholly or not at all.
  const textLeft = right - context.measureText(text).width - 6;
  const covered = labelledTicksOf(pane).find(
    (time) => pane.x(time) + 4 + context.measureText(clockTime(time)).width > textLeft,
  );
  const left = Math.min(textLeft, covered === undefined ? Infinity : pane.x(covered) + 2);
  context.fillStyle = INK.paper;
  context.fillRect(left, pane.height - AXIS_HEIGHT + 2, pane.width - left, AXIS_HEIGHT - 2);
  context.fillStyle = INK.accent;
  context.textAlign = 'right';
  context.fillText(text, right + 2, pane.height - AXIS_HEIGHT / 2 + 1);
}
