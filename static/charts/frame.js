// A chart on a page, with its title, its notes, its numbers as a table, and "Save as SVG".
//
//   chartFrame({ title: 'Agreement', simulated }, forestPlot({ rows, axis: 'Kappa' }))
import { h } from '../lib/dom.js';
import { hint, simulatedBadge, table } from '../lib/page.js';
import { sheet, standaloneSvg, withLegend } from './standalone.js';
import { shape } from './svg.js';

/** @import {Caption, Drawing, Shape} from './types.js' */

/** @param {Shape} part
 * @returns {SVGElement} */
export function toElement({ tag, attributes, children }) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  for (const child of children)
    element.append(typeof child === 'string' ? child : toElement(child));
  return element;
}

/** @param {Caption} caption
 * @param {Drawing} drawing */
function saveButton(caption, drawing) {
  function onclick() {
    const file = new Blob([standaloneSvg(caption, drawing)], { type: 'image/svg+xml' });
    const words =
      caption.title
        .toLowerCase()
        .replace(/’/g, '')
        .match(/[\p{L}\p{N}]+/gu) ?? [];
    const href = URL.createObjectURL(file);
    h('a', { href, download: `${words.join('-').slice(0, 80) || 'chart'}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  const label = `Save as SVG: ${caption.title}`;
  return h('button', { class: 'chart-save', 'aria-label': label, onclick }, 'Save as SVG');
}

/** Built when first opened, as it can be long. It is also the keyboard's way to pick a cell.
 * @param {string} title
 * @param {Drawing['table']} numbers */
function numbersOf(title, { head, rows }) {
  const columns = head.map((name, i) => ({
    title: name,
    cell: (/** @type {(typeof rows)[0]} */ { cells, pick }) =>
      i === 0 && pick ? h('button', { onclick: pick }, cells[0]) : cells[i],
  }));
  const details = h('details', { class: 'chart-numbers' }, h('summary', {}, 'As a table'));
  details.addEventListener('toggle', () => details.append(table(title, rows, columns)), {
    once: true,
  });
  return details;
}

/** @param {Caption} caption
 * @param {Drawing} drawing */
export function chartFrame(caption, drawing) {
  const { title, note, simulated = false } = caption;
  const { shapes, height } = withLegend(drawing);
  const label = `${title}. The numbers are in the table below.`;
  const size = sheet(drawing.width, height);
  const notes = [note, ...drawing.notes].filter(Boolean);
  return h(
    'figure',
    { class: 'chart', 'aria-label': title },
    h(
      'figcaption',
      { class: 'row' },
      h('span', { class: 'grow' }, h('strong', {}, title), ' ', simulatedBadge(simulated)),
      saveButton(caption, drawing),
    ),
    toElement(shape('svg', { role: 'img', 'aria-label': label, ...size }, shapes)),
    notes.length > 0 && hint(notes.join(' ')),
    numbersOf(title, drawing.table),
  );
}
