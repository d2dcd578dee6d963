// What tables of items have in common.
import { eegLink } from '../charts/eeg-link.js';
import { h } from '../lib/dom.js';
import { swatch } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';

/** @import {PlacedItem} from './types.js' */

/** @param {PlacedItem} item */
export function placeLink(item) {
  const { recording_id, channel, start } = item;
  const where = start === null ? '' : `, ${channel ?? 'all channels'} at ${clockTime(start, 2)}`;
  return h('a', { href: eegLink(item) }, `Recording ${recording_id}${where}`);
}

/** A column for each class, with its votes.
 * @param {{name: string, colour: string}[]} classes */
export const voteColumns = (classes) =>
  classes.map(({ name, colour }, index) => ({
    title: [swatch(colour), name],
    right: true,
    cell: (/** @type {{votes: number[] | null}} */ { votes }) =>
      votes?.[index] || h('span', { class: 'muted' }, '0'),
  }));
