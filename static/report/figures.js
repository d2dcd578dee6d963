// Showing a figure, or the reason why there is none.
import { apiUrl } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { decimal } from '../lib/format.js';
import { hint } from '../lib/page.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Figure} from '../lib/types.js' */

const NO_VALUE = 'n/a';

/** The number, with Landis and Koch's word or the reason why there is none.
 * @param {Figure} figure */
export function figure({ value, strength, reason }) {
  const note = value === null ? reason : strength;
  const number = h('span', { class: 'value' }, value === null ? NO_VALUE : decimal(value, 3));
  return h('span', { class: 'figure' }, number, ' ', note && h('span', { class: 'hint' }, note));
}

/** A table with the reason for each missing figure given once, beneath it.
 * @param {(cell: (figure: Figure) => HTMLElement) => HTMLElement} build */
export function withFootnotes(build) {
  /** @type {string[]} */
  const reasons = [];
  const letter = (/** @type {string} */ reason) =>
    h('sup', {}, String.fromCharCode(97 + reasons.indexOf(reason)));
  const table = build(({ value, strength, reason = '' }) => {
    if (value !== null) return figure({ value, strength });
    if (!reasons.includes(reason)) reasons.push(reason);
    return h('span', { class: 'muted', title: reason }, NO_VALUE, ' ', letter(reason));
  });
  const notes = reasons.map((reason) => hint(letter(reason), ' ', reason));
  return h('div', { class: 'stack tight' }, table, notes);
}

/** Deeper for better agreement, and orange below chance; faint enough for either theme's text.
 * @param {number | null} value */
export function shade(value) {
  if (value === null) return 'transparent';
  return `rgb(${value < 0 ? '224 120 40' : '56 146 208'} / ${Math.abs(value) * 0.6})`;
}

/** A card with a link to the JSON that its figures come from.
 * @param {string} title
 * @param {string} from
 * @param {...(Child | Child[])} content */
export function reportCard(title, from, ...content) {
  const label = `${title}, as JSON`;
  const json = h('a', { href: apiUrl(from), target: '_blank', 'aria-label': label }, 'JSON');
  const head = h('div', { class: 'row spread' }, h('h2', {}, title), json);
  return h('section', { class: 'card stack', 'aria-label': title }, head, ...content);
}
