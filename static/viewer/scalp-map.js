// Values over the head, seen from above with the nose at the top. The colours suit both themes.
import { h } from '../lib/dom.js';
import { clamp } from './spans.js';
import { fieldThrough } from './tools/scalp-field.js';

/** @import {Point} from './tools/scalp-field.js' */

/** @typedef {{place: Point, value: number, name?: string}} Site */

/** In pixels: enough for the enlarged map that shows under the pointer. */
const SMALL_SIZE = 112;
const OUTLINE = '#77828f';

/** Blue below zero, white at it and red above.
 * @param {number} level From -1 to 1. */
export function fieldColour(level) {
  const full = level > 0 ? [222, 60, 60] : [50, 115, 220];
  return full.map((tone) => 255 + (tone - 255) * clamp(Math.abs(level), 0, 1));
}

/** @param {Site[]} sites
 * @param {number} limit The value that gets the full colour.
 * @param {number} cells Across. */
function fieldCanvas(sites, limit, cells) {
  const field = fieldThrough(sites);
  const image = new ImageData(cells, cells);
  for (let cell = 0; cell < cells * cells; cell++) {
    const right = (2 * ((cell % cells) + 0.5)) / cells - 1;
    const front = 1 - (2 * (Math.floor(cell / cells) + 0.5)) / cells;
    image.data.set([...fieldColour(field(right, front) / limit), 255], 4 * cell);
  }
  const canvas = h('canvas', { width: cells, height: cells });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** Fill a square with the head, its field and its electrodes.
 * @param {CanvasRenderingContext2D} context
 * @param {number} size
 * @param {Site[]} sites
 * @param {number} limit The value that gets the full colour. */
export function paintHead(context, size, sites, limit) {
  const radius = 0.44 * size;
  context.save();
  context.translate(size / 2, 0.54 * size);
  const head = new Path2D();
  head.arc(0, 0, radius, 0, 2 * Math.PI);
  context.save();
  context.clip(head);
  const field = fieldCanvas(sites, limit, Math.round(size / 4));
  context.drawImage(field, -radius, -radius, 2 * radius, 2 * radius);
  context.restore();
  head.moveTo(-0.14 * radius, -0.99 * radius);
  head.lineTo(0, -1.16 * radius);
  head.lineTo(0.14 * radius, -0.99 * radius);
  context.lineWidth = 2;
  context.strokeStyle = OUTLINE;
  context.stroke(head);
  context.textAlign = 'center';
  context.fillStyle = size > SMALL_SIZE ? '#000' : '#0006';
  for (const { place, name } of sites) {
    const [x, y] = [place[0] * radius, -place[1] * radius];
    context.fillRect(x - 1, y - 1, 2, 2);
    if (name) context.fillText(name, x, y + 9);
  }
  context.restore();
}

/** A component's weights. Null where too few channels have a known place.
 * @param {(Point | null)[]} places
 * @param {number[]} weights One a place. */
export function scalpMap(places, weights) {
  const sites = places.flatMap((place, i) => (place ? [{ place, value: weights[i] }] : []));
  if (sites.length < 3) return null;
  const canvas = h('canvas', { class: 'scalp-map', width: SMALL_SIZE, height: SMALL_SIZE });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  paintHead(context, SMALL_SIZE, sites, Math.max(...sites.map((s) => Math.abs(s.value))) || 1);
  return canvas;
}
