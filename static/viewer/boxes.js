// Boxes over the traces: where they lie, what the pointer is on, and how they look.
import { INK, readable } from './paint.js';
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
 * @property {string[]} [stripes] Colours that fill it from top to bottom, such as one for each vote.
 * @property {number} [opacity] Of fill and border, for one of a stack; 1 by default.
 * @property {number} [shape] 0, 1, 2, ...: a border pattern and a symbol, so that classes differ
 *   by more than colour.
 * @property {string} [label] Written above it.
 * @property {boolean} [cross] Has an X, as a cluster's centre does.
 * @property {boolean} [spotlight] Has a pale band from top to bottom, to be found at a glance. */

/** A box and its row; -1 puts it in the lane above the rows, as its channel is not shown.
 * `spelt` is that channel as the user writes it.
 * @typedef {Box & {row: number, spelt?: string | null}} PlacedBox */

/** @typedef {{box: PlacedBox, part: 'start' | 'end' | 'body'}} Hit */

export const UNCLASSIFIED = '#e0a800';

/** In CSS pixels. */
const GRIP = 5;
const FINGER_GRIP = 16;
const NARROWEST = 3;
const LINE_HEIGHT = 14;

const LANE_LINES = 3;

/** Their counts have no common factor, so 35 shapes in a row all differ. */
const SYMBOLS = [...'●▲■◆▼★✚'];
const BORDERS = [[], [6, 3], [2, 2], [7, 2, 2, 2], [3, 5]];

/** What stands before the label of a box with this shape.
 * @param {number} shape */
export const shapeSymbol = (shape) => SYMBOLS[shape % SYMBOLS.length];

/** Text with a thin rim of paper, which keeps it legible over traces and hides little of them.
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} x Of its left end.
 * @param {number} y
 * @param {string} colour */
export function paintLabel(context, text, x, y, colour) {
  context.textAlign = 'left';
  context.lineJoin = 'round';
  context.lineWidth = 3;
  context.strokeStyle = INK.paper;
  context.globalAlpha = 0.55; // A label lies on the row above its box, whose trace must still show.
  context.strokeText(text, x, y);
  context.globalAlpha = 1;
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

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
 * @param {boolean} [byFinger] Widens the grips.
 * @returns {Hit[]} */
export function hitsAt(pane, boxes, x, y, byFinger = false) {
  const grip = byFinger ? FINGER_GRIP : GRIP;
  /** @type {Hit[]} */
  const hits = [];
  for (const box of boxes) {
    const { left, width, top, height } = frameOf(pane, box);
    if (y < top || y > top + height || x < left - grip || x > left + width + grip) continue;
    const inner = Math.min(grip, width / 4);
    const part = x < left + inner ? 'start' : x > left + width - inner ? 'end' : 'body';
    hits.push({ box, part });
  }
  return hits.sort((a, b) => a.box.duration - b.box.duration);
}

/** A band from top to bottom.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {Span} span
 * @param {string} colour
 * @param {number} [opacity] */
export function paintBand(context, pane, span, colour, opacity = 1) {
  const left = pane.x(span.start);
  const width = Math.max(NARROWEST, pane.x(endOf(span)) - left);
  context.fillStyle = colour;
  context.globalAlpha = 0.09 * opacity;
  context.fillRect(left, 0, width, pane.height - AXIS_HEIGHT);
  context.globalAlpha = 1;
}

/** A mark without duration: two pointers and a dotted line, which leave its spike in view.
 * @param {CanvasRenderingContext2D} context
 * @param {{left: number, top: number, height: number}} frame
 * @param {string} colour
 * @param {number} size Of a pointer. */
function paintInstant(context, { left, top, height }, colour, size) {
  context.fillStyle = context.strokeStyle = colour;
  context.lineWidth = 1;
  context.setLineDash([1, 4]);
  context.strokeRect(left, top, 0, height);
  context.setLineDash([]);
  for (const [y, tip] of [
    [top, size],
    [top + height, -size],
  ]) {
    context.beginPath();
    context.moveTo(left - size, y);
    context.lineTo(left + size, y);
    context.lineTo(left, y + tip);
    context.fill();
  }
}

/** Stripes lie one above the other, as a box is often only a few pixels wide.
 * @param {CanvasRenderingContext2D} context
 * @param {{left: number, top: number, width: number, height: number}} frame
 * @param {string} colour
 * @param {string[]} [stripes] */
function paintFill(context, { left, top, width, height }, colour, stripes = []) {
  context.save();
  context.globalAlpha *= stripes.length > 0 ? 0.4 : 0.2;
  (stripes.length > 0 ? stripes : [colour]).forEach((fill, i, { length }) => {
    context.fillStyle = fill;
    context.fillRect(left, top + (height * i) / length, width, height / length);
  });
  context.restore();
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
  const opacity = isSelected ? 1 : (box.opacity ?? 1);
  if (box.spotlight || isElsewhere) paintBand(context, pane, box, colour, opacity);
  if (box.duration === 0) {
    const size = isSelected || box.spotlight || box.cross ? 7 : 4;
    return paintInstant(context, frame, isSelected ? INK.accent : readable(colour), size);
  }
  context.globalAlpha = opacity;
  paintFill(context, { left, top, width, height }, colour, box.stripes);
  context.strokeStyle = readable(colour);
  context.lineWidth = isSelected || box.spotlight ? 2 : 1;
  const inset = (context.lineWidth % 2) / 2;
  context.setLineDash(BORDERS[(box.shape ?? 0) % BORDERS.length]);
  context.strokeRect(left + inset, top + inset, width, height);
  context.setLineDash([]);
  context.globalAlpha = 1;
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
  if (!hasGrips) return;
  const [wide, tall] = matchMedia('(any-pointer: coarse)').matches ? [9, 18] : [4, 10];
  for (const x of [left - wide - 1, left + width + 1]) {
    context.fillRect(x, top + (height - tall) / 2, wide, tall);
  }
}

/** Labels go on top of all boxes, and step aside for each other. In the lane they step down
 * instead, as a channel's name beside the wrong box would mislead.
 * @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes */
function paintLabels(context, pane, boxes) {
  /** @type {Map<number, number>} */
  const freeFrom = new Map();
  /** Until when each text in the lane holds. Boxes that overlap there share one label.
   * @type {Map<string, number>} */
  const saidUntil = new Map();
  context.font = '600 11px system-ui, sans-serif';
  for (const box of [...boxes].sort((a, b) => a.start - b.start)) {
    const inLane = box.row < 0;
    const symbol = box.shape === undefined ? '' : `${shapeSymbol(box.shape)} `;
    const name = `${symbol}${box.label ?? ''}`.trim();
    const text = [inLane && box.spelt, name].filter(Boolean).join(' · ');
    if (!text || (inLane && box.start < (saidUntil.get(text) ?? 0))) continue;
    if (inLane) saidUntil.set(text, endOf(box));
    const { left, top } = frameOf(pane, box);
    const size = context.measureText(text).width + 6;
    const wanted = Math.max(0, Math.min(left, pane.width - size));
    let line = box.row;
    while (inLane && line > -LANE_LINES && (freeFrom.get(line) ?? 0) > wanted) line--;
    const x = Math.max(wanted, freeFrom.get(line) ?? 0);
    const y = inLane ? LANE_HEIGHT / 2 + (-1 - line) * LINE_HEIGHT : top - 10;
    freeFrom.set(line, x + size + 2);
    paintLabel(context, text, x + 3, y, box.colour ? readable(box.colour) : INK.text);
  }
}

/** @param {CanvasRenderingContext2D} context
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes
 * @param {string | null} selected
 * @param {boolean} editable */
export function paintBoxes(context, pane, boxes, selected, editable) {
  const visible = boxesOn(pane, boxes);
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

/** Those on the page.
 * @param {Pane} pane
 * @param {PlacedBox[]} boxes */
export const boxesOn = (pane, boxes) =>
  boxes.filter((box) => box.start < pane.start + pane.seconds && endOf(box) >= pane.start);
