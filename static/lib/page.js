// The parts that pages are put together from.
import { h } from './dom.js';

/** @import {Child} from './dom.js' */
/** @typedef {Child | Child[]} Content */

/** @typedef {object} Heading
 * @property {string} title Also names the browser's tab.
 * @property {[href: string, text: string]} [parent]
 * @property {Content} [badges]
 * @property {Content} [intro]
 * @property {Content} [actions]
 * @property {boolean} [narrow] */

/** @param {Heading} heading
 * @param {...Content} sections */
export function page({ title, parent, badges, intro, actions, narrow }, ...sections) {
  document.title = `${title} · eegnet`;
  const names = h(
    'div',
    { class: 'stack tight grow' },
    parent && h('p', {}, h('a', { href: parent[0] }, `← ${parent[1]}`)),
    h('div', { class: 'row' }, h('h1', {}, title), badges),
    intro && h('p', { class: 'muted' }, intro),
  );
  const header = h('div', { class: 'row spread' }, names, h('div', { class: 'row' }, actions));
  return h('div', { class: narrow ? 'page narrow' : 'page' }, header, ...sections);
}

/** @param {string} title
 * @param {...Content} content */
export const card = (title, ...content) =>
  h('section', { class: 'card stack', 'aria-label': title }, h('h2', {}, title), ...content);

/** What stands in for a list with nothing in it.
 * @param {...Content} content */
export const empty = (...content) => h('p', { class: 'empty' }, ...content);

/** @param {...Content} content */
export const hint = (...content) => h('p', { class: 'hint' }, ...content);

/** @param {string} href
 * @param {string} text
 * @param {boolean} [primary] */
export const linkButton = (href, text, primary) =>
  h('a', { class: primary ? 'button primary' : 'button', href }, text);

/** @param {boolean} simulated */
export const simulatedBadge = (simulated) =>
  simulated && h('span', { class: 'badge simulated' }, 'Simulated');

/** @param {string} colour */
export const swatch = (colour) => h('span', { class: 'swatch', style: { background: colour } });

/** Names and values. Entries that are false are left out.
 * @param {([name: string, value: Content] | false)[]} entries */
export function facts(entries) {
  const pairs = entries.flatMap((e) => (e ? [h('dt', {}, e[0]), h('dd', {}, e[1])] : []));
  return h('dl', { class: 'facts' }, pairs);
}

/** @template Row
 * @typedef {{title: Content, cell: (row: Row) => Content, right?: boolean, untitled?: boolean}} Column */

/** The first column names each row. Columns that are false are left out.
 * @template Row
 * @param {string} name For screen readers.
 * @param {Row[]} rows
 * @param {(Column<Row> | false)[]} columns */
export function table(name, rows, columns) {
  const shown = columns.filter((column) => column !== false);
  const heads = shown.map(({ title, right, untitled }) =>
    h(
      'th',
      { scope: 'col', class: right && 'number' },
      h('span', { class: untitled && 'visually-hidden' }, title),
    ),
  );
  const cells = (/** @type {Row} */ row) =>
    shown.map(({ cell, right }, i) =>
      h(i ? 'td' : 'th', { scope: i === 0 && 'row', class: right && 'number' }, cell(row)),
    );
  const body = rows.map((row) => h('tr', {}, cells(row)));
  const parts = [h('thead', {}, h('tr', {}, heads)), h('tbody', {}, body)];
  return h(
    'div',
    { class: 'table-frame' },
    h('table', { class: 'table', 'aria-label': name }, parts),
  );
}
