// Values over the head, seen from above with the nose at the top. The colours suit both themes.
import { h } from '../lib/dom.js';
import { clamp } from './spans.js';
import { fieldSampler } from './tools/scalp-field.js';

/** @import {Point} from './tools/scalp-field.js' */

/** @typedef {{place: Point, value: number, name?: string}} Site */

/** In pixels: enough for the enlarged map that shows under the pointer. */
const SMALL_SIZE = 112;
const OUTLINE = '#77828f';
const POSITIVE = [222, 60, 60];
const NEGATIVE = [50, 115, 220];
/** As shares of a map's size: the head's radius, and how far down its centre lies. */
const RADIUS = 0.44;
const CENTRE = 0.54;
const PIXELS_A_CELL = 4;

/** Blue below zero, white at it and red above.
 * @param {number} level From -1 to 1.
 * @param {number} part 0 for red, 1 for green, 2 for blue. */
const fieldTone = (level, part) =>
  255 + ((level > 0 ? POSITIVE : NEGATIVE)[part] - 255) * clamp(Math.abs(level), 0, 1);

/** Red, green and blue.
 * @param {number} level From -1 to 1. */
export const fieldColour = (level) => [0, 1, 2].map((part) => fieldTone(level, part));

/** @param {HTMLCanvasElement} canvas */
const contextOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));

/** @param {number} size */
function headPath(size) {
  const head = new Path2D();
  head.arc(size / 2, CENTRE * size, RADIUS * size, 0, 2 * Math.PI);
  return head;
}

/** Gives a function that colours the head in a square. Its `limit` gets the full colour.
 * @param {Point[]} places
 * @param {number} size
 * @returns {(context: CanvasRenderingContext2D, values: number[], limit: number) => void} */
function fieldPainter(places, size) {
  const cells = Math.round(size / PIXELS_A_CELL);
  const across = (/** @type {number} */ cell) => (2 * (cell + 0.5)) / cells - 1;
  /** @type {Point[]} */
  const centres = Array.from({ length: cells * cells }, (_, cell) => [
    across(cell % cells),
    -across(Math.floor(cell / cells)),
  ]);
  const sample = fieldSampler(places, centres);
  const image = new ImageData(cells, cells);
  const pixels = image.data.fill(255);
  const grid = contextOf(h('canvas', { width: cells, height: cells }));
  const head = headPath(size);
  const radius = RADIUS * size;
  return (context, values, limit) => {
    const field = sample(values);
    for (let cell = 0; cell < field.length; cell++) {
      const level = field[cell] / limit;
      for (let part = 0; part < 3; part++) pixels[4 * cell + part] = fieldTone(level, part);
    }
    grid.putImageData(image, 0, 0);
    context.save();
    context.clip(head);
    context.translate(size / 2, CENTRE * size);
    context.drawImage(grid.canvas, -radius, -radius, 2 * radius, 2 * radius);
    context.restore();
  };
}

/** The head's edge, the nose and the electrodes.
 * @param {CanvasRenderingContext2D} context
 * @param {number} size
 * @param {{place: Point, name?: string}[]} sites */
function paintOutline(context, size, sites) {
  /** @type {(place: Point) => [number, number]} */
  const pixelAt = ([right, front]) => [
    (0.5 + RADIUS * right) * size,
    (CENTRE - RADIUS * front) * size,
  ];
  const head = headPath(size);
  head.moveTo(...pixelAt([-0.14, 0.99]));
  head.lineTo(...pixelAt([0, 1.16]));
  head.lineTo(...pixelAt([0.14, 0.99]));
  context.save();
  context.lineWidth = 2;
  context.strokeStyle = OUTLINE;
  context.stroke(head);
  context.textAlign = 'center';
  context.fillStyle = size > SMALL_SIZE ? '#000' : '#0006';
  for (const { place, name } of sites) {
    const [x, y] = pixelAt(place);
    context.fillRect(x - 1, y - 1, 2, 2);
    if (name) context.fillText(name, x, y + 9);
  }
  context.restore();
}

/** Fill a square with the head, its field and its electrodes.
 * @param {CanvasRenderingContext2D} context
 * @param {number} size
 * @param {Site[]} sites
 * @param {number} limit The value that gets the full colour. */
export function paintHead(context, size, sites, limit) {
  const [places, values] = [sites.map(({ place }) => place), sites.map(({ value }) => value)];
  fieldPainter(places, size)(context, values, limit);
  paintOutline(context, size, sites);
}

export const blankMap = () =>
  h('canvas', { class: 'scalp-map', width: SMALL_SIZE, height: SMALL_SIZE });

/** @param {HTMLCanvasElement} map */
export const wipeMap = (map) => contextOf(map).clearRect(0, 0, SMALL_SIZE, SMALL_SIZE);

/** Gives a function that paints a component's weights, one a channel, on a blankMap(). Null where
 * too few channels have a known place.
 * @param {(Point | null)[]} channelPlaces
 * @returns {((map: HTMLCanvasElement, weights: number[]) => void) | null} */
export function mapPainter(channelPlaces) {
  const places = channelPlaces.filter((place) => place !== null);
  if (places.length < 3) return null;
  const paintField = fieldPainter(places, SMALL_SIZE);
  const outline = blankMap();
  paintOutline(
    contextOf(outline),
    SMALL_SIZE,
    places.map((place) => ({ place })),
  );
  return (map, weights) => {
    const values = weights.filter((_, channel) => channelPlaces[channel]);
    const context = contextOf(map);
    paintField(context, values, Math.max(...values.map(Math.abs)) || 1);
    context.drawImage(outline, 0, 0);
  };
}
