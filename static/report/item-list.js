// A trial's items with their votes: ordering, filtering and words. Free of the DOM.
import { byName } from './figures.js';

/** @import {Item, ItemList, ItemsReport} from './types.js' */

/** @param {Pick<Item, 'votes'>} item */
export const voteCount = ({ votes }) => votes.filter((vote) => vote !== null).length;

/** @type {Record<string, {name: string, passes: (item: Item) => boolean}>} */
export const SHOWN = {
  '': { name: 'All', passes: () => true },
  disputed: { name: 'Disputed', passes: ({ dispute }) => Number(dispute) > 0 },
  unresolved: {
    name: 'Unresolved',
    passes: (item) => item.class === null && voteCount(item) > 0,
  },
  unanimous: { name: 'Unanimous', passes: ({ dispute }) => dispute === 0 },
  adjudicated: { name: 'Adjudicated', passes: ({ adjudicated }) => adjudicated },
};

/** @param {ItemsReport} report
 * @param {ItemList['looks']} looks
 * @returns {ItemList} */
export function itemListOf({ items, scorers }, looks) {
  const order = byName([...scorers.keys()], (s) => scorers[s]);
  return {
    looks,
    scorers: order.map((s) => scorers[s]),
    items: items.map((item) => ({ ...item, votes: order.map((s) => item.votes[s]) })),
  };
}

/** `vote` counts classes from 1.
 * @param {Item[]} items
 * @param {{show?: string, vote?: string, votes?: string, channel?: string, recording?: string}} filters Empty ones pass all. */
export function filtered(items, { show = '', vote, votes, channel, recording }) {
  return items.filter(
    (item) =>
      SHOWN[show].passes(item) &&
      (!vote || item.votes.includes(Number(vote) - 1)) &&
      (!votes || voteCount(item) >= Number(votes)) &&
      (!channel || item.channel === channel) &&
      (!recording || item.recording_id === Number(recording)),
  );
}

/** The classes with any vote, the commonest first.
 * @param {Item} item
 * @param {number} classes */
export const tallyOf = (item, classes) =>
  Array.from({ length: classes }, (_, k) => ({
    k,
    votes: item.votes.filter((vote) => vote === k).length,
  }))
    .filter(({ votes }) => votes > 0)
    .sort((a, b) => b.votes - a.votes);

/** @param {Item} item */
export function verdictText({ class: name, adjudicated, votes }) {
  if (name !== null) return adjudicated ? `${name} (adjudicated)` : name;
  return voteCount({ votes }) > 0 ? 'Unresolved' : 'No votes';
}
