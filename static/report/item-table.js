// Items by scorers as a table, with each vote as its class's symbol and colour.
import { placeText } from '../charts/eeg-link.js';
import { h } from '../lib/dom.js';
import { classChip, classLabel } from './classes.js';
import { verdictText } from './item-list.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Item, ItemList} from './types.js' */

/** @param {ItemList} list
 * @param {{first: number, rows: number}} range
 * @param {(item: Item, index: number) => Child} opener What stands for an item's place. */
export function itemTable({ items, scorers, looks }, { first, rows }, opener = placeText) {
  /** @type {(vote: number | null, s: number) => HTMLElement} */
  const cell = (vote, s) => {
    const said = vote === null ? 'no vote' : looks[vote].name;
    const hidden = h('span', { class: 'visually-hidden' }, said);
    return h(
      'td',
      { class: 'vote', title: `${scorers[s]}: ${said}` },
      vote !== null && classChip(looks[vote]),
      hidden,
    );
  };
  const body = items
    .slice(first, first + rows)
    .map((item, i) =>
      h(
        'tr',
        { 'data-index': first + i },
        h('td', { class: 'muted' }, (first + i + 1).toLocaleString('en')),
        h('th', { scope: 'row' }, opener(item, first + i)),
        item.votes.map(cell),
        h('td', {}, item.dispute === null ? 'n/a' : `${Math.round(100 * item.dispute)}%`),
        h('td', {}, verdictText(item)),
      ),
    );
  const column = (/** @type {string} */ name) => h('th', { scope: 'col' }, name);
  const head = h(
    'tr',
    {},
    ['Rank', 'Item'].map(column),
    scorers.map((name) =>
      h('th', { scope: 'col', class: 'vote', title: name }, h('span', {}, name)),
    ),
    ['Pairs that differ', 'Verdict'].map(column),
  );
  const parts = [h('thead', {}, head), h('tbody', {}, body)];
  return h(
    'div',
    { class: 'stack tight' },
    h('div', { class: 'row' }, looks.map(classLabel)),
    h(
      'div',
      { class: 'table-frame' },
      h('table', { class: 'item-table', 'aria-label': 'Items by scorers' }, parts),
    ),
  );
}
