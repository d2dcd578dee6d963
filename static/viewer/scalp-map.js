// A component's weights over the head, seen from above with the nose at the top.
import { h } from '../lib/dom.js';

/** @import {Channel} from '../lib/types.js' */

/** Right and front, with the edge of the head at 1.
 * @typedef {[number, number]} Point */

/** In pixels: enough for the enlarged map that shows under the pointer. */
const SIZE = 112;
const RADIUS = 0.44 * SIZE;
const GRID = 28;

/** Bipolar files name these sites only as references, which come without a position.
 * @type {Record<string, Point>} */
const CHAIN_ENDS = { O1: [-0.25, -0.76], O2: [0.25, -0.76], Pz: [0, -0.4] };

/** Distances from the vertex are kept.
 * @param {number[]} position On the unit sphere.
 * @returns {Point} */
function project([right, front, up]) {
  const scale = Math.acos(Math.min(1, up)) / (Math.PI / 2) / (Math.hypot(right, front) || 1);
  return [right * scale, front * scale];
}

/** Where a channel lies: at its electrode, or for a bipolar one between its two. Null if unknown.
 * @param {Channel[]} channels
 * @param {Channel} channel
 * @returns {Point | null} */
export function placeOf(channels, { position, referential, reference }) {
  if (!position) return null;
  const own = project(position);
  if (referential || !reference) return own;
  const known = channels.find(({ electrode }) => electrode === reference)?.position;
  const other = known ? project(known) : (CHAIN_ENDS[reference] ?? own);
  return [(own[0] + other[0]) / 2, (own[1] + other[1]) / 2];
}

/** A smooth field, blue below zero and red above, by inverse-distance weighting.
 * @param {{place: Point, value: number}[]} sites */
function fieldCanvas(sites) {
  const largest = Math.max(...sites.map(({ value }) => Math.abs(value))) || 1;
  const image = new ImageData(GRID, GRID);
  for (let cell = 0; cell < GRID * GRID; cell++) {
    const right = (2 * ((cell % GRID) + 0.5)) / GRID - 1;
    const front = 1 - (2 * (Math.floor(cell / GRID) + 0.5)) / GRID;
    let sum = 0;
    let total = 0;
    for (const { place, value } of sites) {
      const nearness = 1 / ((right - place[0]) ** 2 + (front - place[1]) ** 2 + 0.04);
      const weight = nearness * nearness * nearness;
      sum += weight * value;
      total += weight;
    }
    const level = sum / total / largest;
    const full = level > 0 ? [200, 30, 40] : [25, 90, 190];
    image.data.set([...full.map((tone) => 255 + (tone - 255) * Math.abs(level)), 255], 4 * cell);
  }
  const canvas = h('canvas', { width: GRID, height: GRID });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

/** Null where too few channels have a known place.
 * @param {(Point | null)[]} places
 * @param {number[]} weights One a place. */
export function scalpMap(places, weights) {
  const sites = places.flatMap((place, i) => (place ? [{ place, value: weights[i] }] : []));
  if (sites.length < 3) return null;
  const canvas = h('canvas', { class: 'scalp-map', width: SIZE, height: SIZE });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  context.translate(SIZE / 2, 0.54 * SIZE);
  const head = new Path2D();
  head.arc(0, 0, RADIUS, 0, 2 * Math.PI);
  context.save();
  context.clip(head);
  context.drawImage(fieldCanvas(sites), -RADIUS, -RADIUS, 2 * RADIUS, 2 * RADIUS);
  context.fillStyle = '#0006';
  for (const { place } of sites)
    context.fillRect(place[0] * RADIUS - 1, -place[1] * RADIUS - 1, 2, 2);
  context.restore();
  head.moveTo(-0.2 * RADIUS, -0.98 * RADIUS);
  head.lineTo(0, -1.18 * RADIUS);
  head.lineTo(0.2 * RADIUS, -0.98 * RADIUS);
  context.lineWidth = 2;
  context.strokeStyle = '#4d5662';
  context.stroke(head);
  return canvas;
}
