// The items that scorers have flagged, with their reasons.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { card, table } from '../lib/page.js';
import { placeLink } from '../rounds/item-cells.js';
import { withdrawButton } from '../rounds/withdraw.js';

/** @import {Item, Trial} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */
/** @typedef {Item & {scorer: string, item: number, withdrawn: string | null}} Flagged */

/** A look at the flags is a look at results, so they are loaded only on request.
 * @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls
 * @param {AbortSignal} signal */
export function flagsCard({ id, flags = 0 }, admin, { button }, signal) {
  if (flags === 0) return false;
  const content = h('div');
  async function load() {
    /** @type {Flagged[]} */
    const rows = await listAll(`/trials/${id}/classifications?flagged=true`);
    fill(
      content,
      table('Flags', rows, [
        { title: 'Item', cell: placeLink },
        { title: 'Scorer', cell: (row) => row.scorer },
        { title: 'Answer', cell: (row) => (row.cannot_read ? 'Cannot read' : row.class) },
        { title: 'Reason', cell: (row) => h('span', { class: 'verbatim' }, row.flag) },
        {
          title: 'Withdrawal',
          untitled: true,
          right: true,
          cell: (row) => [
            row.withdrawn !== null && h('span', { class: 'badge' }, 'Withdrawn'),
            ' ',
            admin && withdrawButton(id, row, load, signal),
          ],
        },
      ]),
    );
  }
  fill(content, button(`Show ${count(flags, 'flag')}`, load));
  return card('Flagged by scorers', content);
}
