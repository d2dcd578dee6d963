// Cohen's kappa of every pair of scorers, as a shaded matrix.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { select } from '../lib/forms.js';
import { empty } from '../lib/page.js';
import { shade, withFootnotes } from './figures.js';

/** @import {CohenPair, Figure, Kappa} from '../lib/types.js' */

/** One matrix at a time: over all classes, or for one against the rest.
 * @param {Kappa} kappa */
export function cohenMatrices({ classes, scorers, pairs, by_class }) {
  const names = scorers.map(({ name }) => name);
  const versions = [pairs, ...classes.map((name) => by_class[name].pairs)];
  const titles = ['All classes', ...classes.map((name) => `${name} against the rest`)];
  const which = select([...titles.entries()], { 'aria-label': 'Classes compared' });
  const shown = h('div');
  const draw = () =>
    fill(
      shown,
      withFootnotes((figure) => matrix(names, versions[which.selectedIndex], figure)),
    );
  which.onchange = draw;
  draw();
  return h(
    'div',
    { class: 'stack' },
    h('div', { class: 'row' }, h('h3', {}, 'Cohen’s kappa by pair'), which),
    pairs.length ? shown : empty('Kappa compares two scorers. Assign a second one.'),
  );
}

/** @param {string[]} names
 * @param {CohenPair[]} pairs
 * @param {(figure: Figure) => HTMLElement} figure */
function matrix(names, pairs, figure) {
  const key = (/** @type {string[]} */ ...two) => JSON.stringify(two.sort());
  const byNames = new Map(pairs.map((pair) => [key(pair.a, pair.b), pair]));

  /** @param {CohenPair} [pair] */
  function cell(pair) {
    if (!pair) return h('td', { class: 'self' });
    const { value, strength, reason } = pair.cohen;
    const title = [strength, pair.items && count(pair.items, 'item')].filter(Boolean).join(', ');
    return h('td', { title, style: { background: shade(value) } }, figure({ value, reason }));
  }

  const head = h('tr', {}, h('td'), ...names.map((name) => h('th', { scope: 'col' }, name)));
  const rows = names.map((a) =>
    h('tr', {}, h('th', { scope: 'row' }, a), ...names.map((b) => cell(byNames.get(key(a, b))))),
  );
  const parts = [h('thead', {}, head), h('tbody', {}, rows)];
  const table = h('table', { class: 'matrix', 'aria-label': 'Cohen’s kappa by pair' }, parts);
  return h('div', { class: 'table-frame' }, table);
}
