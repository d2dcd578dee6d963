// A chart as a file that needs nothing else: title, legend and notes, on white paper.
import { FONT, FONT_SIZE, INK, shape, shorten, symbol, text, widthOf, wrap } from './svg.js';

/** @import {Caption, Drawing, Shape} from './types.js' */

const MARGIN = 16;
const NARROWEST = 460;
const PAPER = new Map([
  [INK.text, '#000000'],
  [INK.muted, '#4d4d4d'],
  [INK.grid, '#dddddd'],
  [INK.axis, '#777777'],
  [INK.paper, '#ffffff'],
  [INK.accent, '#1f5f8b'],
]);

export const SIMULATED =
  'Simulated data: these figures say nothing about real readers or patients.';

/** The drawing's shapes with its legend beneath, and the height of both.
 * @param {Drawing} drawing */
export function withLegend({ shapes, legend, width, height }) {
  if (legend.length === 0) return { shapes, height };
  let [x, y] = [0, height + 12];
  const entries = legend.flatMap(({ name, colour, symbol: kind }) => {
    const words = shorten(name, width - 20);
    if (x > 0 && x + 18 + widthOf(words) > width) [x, y] = [0, y + 18];
    const entry = [symbol(kind, x + 6, y, { fill: colour }), text(x + 16, y, words)];
    x += widthOf(words) + 34;
    return entry;
  });
  return { shapes: [...shapes, ...entries], height: y + 10 };
}

/** @type {(width: number, height: number) => Record<string, any>} */
export const sheet = (width, height) => ({
  width: Math.ceil(width),
  height: Math.ceil(height),
  viewBox: `0 0 ${Math.ceil(width)} ${Math.ceil(height)}`,
  'font-family': FONT,
  'font-size': FONT_SIZE,
});

/** XML has no way to write control characters, so they become U+FFFD.
 * @param {string} words */
const escaped = (words) =>
  words
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd')
    .replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

/** @param {Shape | string} part
 * @returns {string} */
function toXml(part) {
  if (typeof part === 'string') return escaped(part);
  const attributes = Object.entries(part.attributes)
    .filter(([name]) => name !== 'class' && !name.startsWith('on'))
    .map(([name, value]) => {
      const plain = typeof value === 'number' ? `${Number(value.toFixed(2))}` : value;
      return ` ${name}="${escaped(PAPER.get(plain) ?? plain)}"`;
    });
  return `<${part.tag}${attributes.join('')}>${part.children.map(toXml).join('')}</${part.tag}>`;
}

/** The text of an SVG file.
 * @param {Caption} caption
 * @param {Drawing} drawing */
export function standaloneSvg({ title, note, source, simulated }, drawing) {
  const width = Math.max(NARROWEST, drawing.width);
  let y = MARGIN;
  /** @type {(words: string | false | undefined, size: number, look: object) => Shape[]} */
  const paragraph = (words, size, look) =>
    (words ? wrap(words, width * 0.93, size) : []).map((one) => {
      y += size * 1.35;
      return text(MARGIN, y - size * 0.7, one, { 'font-size': size, ...look });
    });
  const bold = { 'font-weight': 'bold' };
  const head = [...paragraph(title, 14, bold), ...paragraph(simulated && SIMULATED, 11, bold)];
  const { shapes, height } = withLegend(drawing);
  const body = shape('g', { transform: `translate(${MARGIN} ${Math.round(y + 10)})` }, shapes);
  y += height + 18;
  const notes = [note, ...drawing.notes, source];
  const foot = notes.flatMap((words) => paragraph(words, 11, { fill: INK.muted }));
  const size = sheet(width + 2 * MARGIN, y + MARGIN);
  const file = shape(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', role: 'img', ...size },
    shape('title', {}, title),
    shape('rect', { width: size.width, height: size.height, fill: INK.paper }),
    head,
    body,
    foot,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${toXml(file)}\n`;
}
