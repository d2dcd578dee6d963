// What must be said wherever a gold standard is named.
import { h } from '../lib/dom.js';
import { simulatedBadge } from '../lib/page.js';

/** @param {{simulated: boolean, stale: boolean}} gold */
export const goldBadges = ({ simulated, stale }) => [
  simulatedBadge(simulated),
  stale && ' ',
  stale && h('span', { class: 'badge warn' }, 'Stale'),
];
