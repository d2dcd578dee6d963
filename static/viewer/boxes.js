// Boxes over the traces: where they lie, what the pointer is on, and how they look.
import { INK } from './paint.js';
import { AXIS_HEIGHT, LANE_HEIGHT } from './pane.js';
import { endOf } from './spans.js';

/** @import {Span} from '../lib/types.js' */
/** @import {Pane} from './pane.js' */

/** @typedef {object} Box
 * @property {string} id
 * @property {number} start
 * @property {number} duration
 * @property {string | null} channel Any name that the server knows; null spans all rows.
 * @property {string} [colour] Any CSS colour. Yellow by default, which means unclassified.
 * @property {number} [shape] 0, 1, 2, ...: a border pattern and a symbol, so that classes differ
 *   by more than colour.
 * @property {string} [label] Written above it.
 * @property {boolean} [cross] Has an X, as a cluster's centre does.
 * @property {boolean} [spotlight] Has a pale band from top to bottom, to be found at a glance. */

/** A box and its row; -1 puts it in the lane above the rows, as its channel is not shown.
 * @typedef {Box & {row: number}} PlacedBox */

/** @typedef {{box: PlacedBox, part: 'start' | 'end' | 'body'}} Hit */

export const UNCLASSIFIED = '#e0a800';

/** In CSS pixels. */
const GRIP = 5;
const NARROWEST = 3;

/** @param {Pane} pane
 * @param {PlacedBox} box */
function frameOf(pane, box) {
  const left = Math.min(
    pane.x(box.start),
    box.start < pane.timeAt(pane.width) ? pane.width - NARROWEST : Infinity,
  );
  const width = Math.max(NARROWEST, pane.x(endOf(box)) - left);
  if (box.channel === null) return { left, width, top: 1, height: pane.height - AXIS_HEIGHT - 2 };
  if (box.row < 0) return { left, width, top: 2, height: LANE_HEIGHT - 5 };
  return { left, width, top: pane.y(box.row) - pane.pitch / 2, height: pane.pitch };
}

/** The boxes at a point, shortest first, so that one inside another can be reached.
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes
 * @param {number} x
 * @param {number} y
 * @returns {Hit[]} */
export function hitsAt(pane, boxes, x, y) {
  /** @type {Hit[]} */
  const hits = [];
  for (const box of boxes) {
    const { left, width, top, height } = frameOf(pane, box);
    if (y < top || y > top + height || x < left - GRIP || x > left + width + GRIP) continue;
    const inner = Math.min(GRIP, width / 4);
    const part = x < left + inner ? 'start' : x > left + width - inner ? 'end' : 'body';
    hits.push({ box, part });
  }
  return hits.sort((a, b) => a.box.duration - b.box.duration);
}

/** A band from top to bottom.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {Span} span
 * @param {string} colour */
export function paintBand(context, pane, span, colour) {
  const left = pane.x(span.start);
  const width = Math.max(NARROWEST, pane.x(endOf(span)) - left);
  context.fillStyle = colour;
  context.globalAlpha = 0.09;
  context.fillRect(left, 0, width, pane.height - AXIS_HEIGHT);
  context.globalAlpha = 1;
}

/** @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {PlacedBox} box
 * @param {{isSelected: boolean, hasGrips: boolean}} state */
function paintBox(context, pane, box, { isSelected, hasGrips }) {
  const frame = frameOf(pane, box);
  const [left, top, width, height] = [frame.left, frame.top, frame.width, frame.height].map(
    Math.round,
  );
  const colour = box.colour ?? UNCLASSIFIED;
  const isElsewhere = box.row < 0 && box.channel !== null;
  if (box.spotlight || isElsewhere) paintBand(context, pane, box, colour);
  context.fillStyle = context.strokeStyle = colour;
  context.globalAlpha = 0.2;
  context.fillRect(left, top, width, height);
  context.globalAlpha = 1;
  context.lineWidth = isSelected || box.spotlight ? 2 : 1;
  const inset = (context.lineWidth % 2) / 2;
  context.setLineDash(isElsewhere ? [3, 2] : []);
  context.strokeRect(left + inset, top + inset, width, height);
  context.setLineDash([]);
  if (box.cross) {
    context.lineWidth = 1.5;
    context.beginPath();
    context.moveTo(left, top);
    context.lineTo(left + width, top + height);
    context.moveTo(left + width, top);
    context.lineTo(left, top + height);
    context.stroke();
  }
  if (!isSelected) return;
  context.fillStyle = context.strokeStyle = INK.accent;
  context.lineWidth = 1;
  context.strokeRect(left - 2.5, top - 2.5, width + 5, height + 5);
  if (hasGrips)
    for (const x of [left - 5, left + width + 1]) context.fillRect(x, top + height / 2 - 5, 4, 10);
}

/** Labels go on top of all boxes, and step aside for each other. They have no backing, which
 * would hide EEG.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes */
function paintLabels(context, pane, boxes) {
  /** @type {Map<number, number>} */
  const freeFrom = new Map();
  context.textAlign = 'left';
  context.font = `600 ${context.font}`;
  for (const box of [...boxes].sort((a, b) => a.start - b.start)) {
    const inLane = box.row < 0;
    const text = [inLane && box.channel, box.label].filter(Boolean).join(' · ');
    if (!text) continue;
    const { left, width, top } = frameOf(pane, box);
    const size = context.measureText(text).width + 6;
    const wanted = Math.min(inLane && box.channel ? left + width + 6 : left, pane.width - size);
    const x = Math.max(wanted, freeFrom.get(box.row) ?? 0);
    const y = inLane ? LANE_HEIGHT / 2 : top - 10;
    freeFrom.set(box.row, x + size + 2);
    context.fillStyle = inLane ? INK.text : (box.colour ?? INK.text);
    context.fillText(text, x + 3, y);
  }
}

/** @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes
 * @param {string | null} selected
 * @param {boolean} editable */
export function paintBoxes(context, pane, boxes, selected, editable) {
  const end = pane.start + pane.seconds;
  const visible = boxes.filter((box) => box.start < end && endOf(box) >= pane.start);
  visible.sort((a, b) => Number(a.id === selected) - Number(b.id === selected));
  context.save();
  context.beginPath();
  context.rect(0, 0, pane.width, pane.height - AXIS_HEIGHT);
  context.clip();
  for (const box of visible) {
    paintBox(context, pane, box, { isSelected: box.id === selected, hasGrips: editable });
  }
  paintLabels(context, pane, visible);
  context.restore();
}
