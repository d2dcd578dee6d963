// What tables of items have in common.
import { eegLink, placeText } from '../charts/eeg-link.js';
import { h } from '../lib/dom.js';
import { swatch } from '../lib/page.js';

/** @param {import('../charts/eeg-link.js').Place} item */
export const placeLink = (item) => h('a', { href: eegLink(item) }, placeText(item));

/** A column for each class, with its votes.
 * @param {{name: string, colour: string}[]} classes */
export const voteColumns = (classes) =>
  classes.map(({ name, colour }, index) => ({
    title: [swatch(colour), name],
    right: true,
    cell: (/** @type {{votes: number[] | null}} */ { votes }) =>
      votes?.[index] || h('span', { class: 'muted' }, '0'),
  }));
