// The items that scorers have flagged, with their reasons.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { card, table } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';

/** @import {Item, Trial} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */
/** @typedef {Item & {scorer: string}} Flagged */

/** @param {Flagged} flagged */
function linkToEeg({ recording_id, start, duration, channel }) {
  const address = `#/recordings/${recording_id}`;
  if (start === null) return h('a', { href: address }, `Recording ${recording_id}`);
  const place = new URLSearchParams({ start: `${start}`, duration: `${duration}` });
  if (channel) place.set('channel', channel);
  const text = `Recording ${recording_id}, ${channel ?? ''} at ${clockTime(start, 2)}`;
  return h('a', { href: `${address}?${place}` }, text);
}

/** A look at the flags is a look at results, so they are loaded only on request.
 * @param {Trial} trial
 * @param {Controls} controls */
export function flagsCard({ id, flags = 0 }, { button }) {
  if (flags === 0) return false;
  const content = h('div');
  async function load() {
    /** @type {Flagged[]} */
    const rows = await listAll(`/trials/${id}/classifications?flagged=true`);
    fill(
      content,
      table('Flags', rows, [
        { title: 'Item', cell: linkToEeg },
        { title: 'Scorer', cell: (row) => row.scorer },
        { title: 'Answer', cell: (row) => (row.cannot_read ? 'Cannot read' : row.class) },
        { title: 'Reason', cell: (row) => h('span', { class: 'verbatim' }, row.flag) },
      ]),
    );
  }
  fill(content, button(`Show ${count(flags, 'flag')}`, load));
  return card('Flagged by scorers', content);
}
