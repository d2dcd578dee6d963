// Shapes and text for charts. Looks are attributes, never styles: the content security policy
// allows them, and so does every drawing program.

/** @import {Shape} from './types.js' */
/** @typedef {Shape | string | false | null | undefined} Part */

export const FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif";
export const FONT_SIZE = 12;

/** The theme's colours. A saved chart has those of paper in their place. */
export const INK = {
  text: 'var(--text)',
  muted: 'var(--muted)',
  grid: 'var(--line)',
  axis: 'var(--control-line)',
  paper: 'var(--surface)',
  accent: 'var(--accent)',
};

/** Okabe and Ito's colours, which stay apart under each kind of colour blindness. */
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#8c8c8c'];

/** @param {number} index */
export const seriesColour = (index) => PALETTE[index % PALETTE.length];

/** Attributes named `on...` are listeners. What is false, null or undefined is left out.
 * @param {string} tag
 * @param {Record<string, any>} [attributes]
 * @param {...(Part | Part[])} children
 * @returns {Shape} */
export function shape(tag, attributes = {}, ...children) {
  const kept = Object.entries(attributes).filter(([, value]) => (value ?? false) !== false);
  const present = /** @type {(Shape | string)[]} */ (children.flat().filter(Boolean));
  return { tag, attributes: Object.fromEntries(kept), children: present };
}

/** `y` is the middle of the line.
 * @param {number} x
 * @param {number} y
 * @param {string} words
 * @param {Record<string, any>} [attributes] */
export function text(x, y, words, attributes = {}) {
  const drop = 0.35 * (attributes['font-size'] ?? FONT_SIZE);
  return shape('text', { x, y: y + drop, fill: INK.text, ...attributes }, words);
}

/** @type {(x1: number, y1: number, x2: number, y2: number, stroke: string, more?: object) => Shape} */
export const line = (x1, y1, x2, y2, stroke, more) =>
  shape('line', { x1, y1, x2, y2, stroke, ...more });

/** @param {string} words */
export const tooltip = (words) => shape('title', {}, words);

/** In the order of the symbols on the viewer's boxes. Each is about 10 pixels across. */
export const SYMBOL_PATHS = [
  'M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0z',
  'M0-5 5 4H-5z',
  'M-4-4h8v8h-8z',
  'M0-5.5 5.5 0 0 5.5-5.5 0z',
  'M0 5 5-4H-5z',
  'M0-5.5 1.5-1.7 5.5-1.5 2.4 1 3.4 5 0 2.7-3.4 5-2.4 1-5.5-1.5-1.5-1.7z',
  'M-1.5-5h3v3.5H5v3H1.5V5h-3V1.5H-5v-3h3.5z',
];

/** @type {(index: number, x: number, y: number, attributes: object) => Shape} */
export const symbol = (index, x, y, attributes) =>
  shape('path', {
    d: SYMBOL_PATHS[index % SYMBOL_PATHS.length],
    transform: `translate(${x.toFixed(2)} ${y.toFixed(2)})`,
    ...attributes,
  });

/** @param {string} colour As #rrggbb. */
export const partsOf = (colour) => [1, 3, 5].map((i) => parseInt(colour.slice(i, i + 2), 16));

/** Black or white, whichever reads better on a colour given as #rrggbb.
 * @param {string} colour */
export function inkOn(colour) {
  const [r, g, b] = partsOf(colour).map((part) => (part / 255) ** 2.2);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b < 0.179 ? '#ffffff' : '#000000';
}

/** @type {[RegExp, number][]} */
const WIDTHS = [
  [/[ijl'’|]/, 0.24],
  [/[ftI .,:;!/]/, 0.29],
  [/[r()-]/, 0.34],
  [/[mwMW%@…]/, 0.95],
  [/\p{Lu}/u, 0.74],
  [/[!-\u052f−“”]/, 0.57],
];

/** A slight overestimate for Helvetica, since a saved chart meets fonts that cannot be measured.
 * @param {string} words */
export function widthOf(words, size = FONT_SIZE) {
  let sum = 0;
  for (const letter of words) sum += WIDTHS.find(([kind]) => kind.test(letter))?.[1] ?? 1.05;
  return sum * size;
}

/** @param {string[]} texts */
export const widest = (texts, size = FONT_SIZE) =>
  texts.reduce((most, words) => Math.max(most, widthOf(words, size)), 0);

/** Shortened in the middle, as long names often differ only at their ends.
 * @param {string} words
 * @param {number} room */
export function shorten(words, room) {
  if (widthOf(words) <= room) return words;
  const letters = [...words];
  for (let half = Math.min(letters.length >> 1, room >> 2); half > 0; half--) {
    const short = `${letters.slice(0, half).join('')}…${letters.slice(-half).join('')}`;
    if (widthOf(short) <= room) return short;
  }
  return '…';
}

/** Names that would become alike stay whole.
 * @param {string[]} names
 * @param {number} room */
export function shortenAll(names, room) {
  const short = names.map((name) => shorten(name, room));
  return short.map((one, i) => (short.indexOf(one) === short.lastIndexOf(one) ? one : names[i]));
}

/** Lines no wider than `room`. A word that is too long for one is broken.
 * @param {string} words
 * @param {number} room */
export function wrap(words, room, size = FONT_SIZE) {
  const lines = [''];
  for (const word of words.split(/(?<=\s)/)) {
    for (const piece of widthOf(word, size) > room ? word : [word]) {
      const last = lines.length - 1;
      if (lines[last] && widthOf((lines[last] + piece).trimEnd(), size) > room) lines.push(piece);
      else lines[last] += piece;
    }
  }
  return lines.map((one) => one.trimEnd());
}

/** Round ticks that cover `low` to `high`, and the decimals that they need.
 * @param {number} low
 * @param {number} high
 * @param {number} [finest] The smallest step; 1 for counts. */
export function ticksOver(low, high, finest = 0) {
  const rough = (high - low || 1) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const round = [1, 2, 5].map((n) => n * power).find((n) => n >= rough) ?? 10 * power;
  const step = Math.max(finest, round);
  const first = Math.floor(low / step + 1e-9);
  const steps = Math.max(1, Math.ceil(high / step - 1e-9) - first);
  const values = Array.from({ length: steps + 1 }, (_, i) => (first + i) * step);
  return { values, digits: Math.max(0, -Math.floor(Math.log10(step) + 1e-9)) };
}

/** Maps the first and last tick to `from` and `to`.
 * @type {(ticks: number[], from: number, to: number) => (value: number) => number} */
export const scale = (ticks, from, to) => (value) =>
  from + ((value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0])) * (to - from);
