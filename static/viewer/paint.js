// Painting a page of traces: paper, grid, time axis, gaps, traces and the scale bar.
import { clockTime } from './format.js';
import { INK, readable } from './ink.js';
import { AXIS_HEIGHT } from './pane.js';
import { endOf } from './spans.js';
import { visitEnvelope } from './traces.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Pane} from './pane.js' */
/** @import {Trace} from './traces.js' */

/** A trace with its scale: `baseline` falls on its row's centre, and `gain` is CSS pixels a unit.
 * @typedef {Trace & {baseline: number, gain: number, colour: string}} Line */

export const PIXELS_PER_MM = 96 / 25.4;

export { INK, readable };

/** Offsets of a trace's strokes, in device pixels. */
const THIN_PEN = [[0, 0]];
const THICK_PEN = [
  [-0.4, 0.3],
  [0.4, 0.3],
  [0, -0.4],
];

/** A vertical line, one device pixel wide.
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} height */
function hairline(context, x, height) {
  context.fillRect(
    Math.round(x * devicePixelRatio) / devicePixelRatio,
    0,
    1 / devicePixelRatio,
    height,
  );
}

/** @param {CanvasRenderingContext2D} context
 * @param {Pane} pane */
function paintGrid(context, pane) {
  const perSecond = pane.width / pane.seconds;
  const labelEvery = [1, 2, 5, 10].find((seconds) => seconds * perSecond >= 48) ?? 20;
  const bottom = pane.height - AXIS_HEIGHT;
  context.textAlign = 'left';
  for (let fifth = Math.ceil(pane.start * 5); fifth < (pane.start + pane.seconds) * 5; fifth++) {
    const x = pane.x(fifth / 5);
    const isSecond = fifth % 5 === 0;
    const isLabelled = fifth % (5 * labelEvery) === 0;
    context.fillStyle = isSecond ? INK.second : INK.fifth;
    if (isSecond || perSecond >= 40) hairline(context, x, isLabelled ? pane.height : bottom);
    context.fillStyle = INK.text;
    if (isLabelled) context.fillText(clockTime(fifth / 5), x + 4, bottom + AXIS_HEIGHT / 2 + 1);
  }
}

/** @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {Span & {text: string}} blank */
function paintBlank(context, pane, blank) {
  const left = Math.max(0, pane.x(blank.start));
  const right = Math.min(pane.width, pane.x(endOf(blank)));
  if (right <= left) return;
  context.fillStyle = INK.blank;
  context.fillRect(left, 0, Math.max(1, right - left), pane.height - AXIS_HEIGHT);
  if (context.measureText(blank.text).width + 8 > right - left) return;
  context.fillStyle = INK.text;
  context.textAlign = 'center';
  context.fillText(blank.text, (left + right) / 2, pane.height / 2);
}

/** Negative is up, and a canvas counts downwards, so values keep their sign.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {Line} line
 * @param {number} row */
function paintLine(context, pane, line, row) {
  const ratio = devicePixelRatio;
  const centre = Math.floor(pane.y(row) * ratio) + 0.5;
  const gain = line.gain * ratio;
  const step = (pane.width / pane.seconds / line.rate) * ratio;
  const path = new Path2D();
  let isDown = false;
  visitEnvelope(line.samples, pane.x(line.start) * ratio, step, (x, value) => {
    const y = centre + (value - line.baseline) * gain;
    if (isDown) path.lineTo(x, y);
    else path.moveTo(x, y);
    isDown = !Number.isNaN(value);
  });
  context.strokeStyle = line.colour;
  // A browser draws a line of one pixel many times faster than a wider one, so on a dense screen
  // the trace is thickened by drawing it again, a little to the side.
  for (const [x, y] of ratio < 1.5 ? THIN_PEN : THICK_PEN) {
    context.setTransform(1, 0, 0, 1, x, y);
    context.stroke(path);
  }
}

/** @param {Pane} pane
 * @param {(Span & {text: string})[]} blanks Where there is nothing to draw, and why.
 * @param {(Line | null)[]} lines One a row. */
export function paintPage(pane, blanks, lines) {
  const context = pane.clear(pane.traceCanvas);
  context.fillStyle = INK.paper;
  context.fillRect(0, 0, pane.width, pane.height);
  paintGrid(context, pane);
  for (const blank of blanks) paintBlank(context, pane, blank);
  context.fillStyle = INK.second;
  context.fillRect(0, pane.height - AXIS_HEIGHT, pane.width, 1);

  context.save();
  context.beginPath();
  // The last row may swing over the axis, but further rows must not bury it.
  context.rect(0, 0, pane.width, pane.height - (pane.scrolls ? AXIS_HEIGHT : 0));
  context.clip();
  context.lineJoin = 'bevel'; // A mitre would make sharp peaks taller than they are.
  lines.forEach((line, row) => line && paintLine(context, pane, line, row));
  context.restore();
}

/** An upright of a round number of microvolts, and a foot of a round time, at the bottom right.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {number} sensitivity Microvolts a millimetre.
 * @param {number} [pixelsPerMm] */
export function paintScaleBar(context, pane, sensitivity, pixelsPerMm = PIXELS_PER_MM) {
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
  const textWidth = context.measureText(text).width;
  context.fillStyle = INK.paper;
  context.fillRect(
    right - textWidth - 6,
    pane.height - AXIS_HEIGHT + 2,
    textWidth + 16,
    AXIS_HEIGHT - 2,
  );
  context.fillStyle = INK.accent;
  context.textAlign = 'right';
  context.fillText(text, right + 2, pane.height - AXIS_HEIGHT / 2 + 1);
}
