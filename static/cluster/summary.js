// A clustering's totals and its histogram of cluster sizes.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { hint } from '../lib/page.js';
import { sizeCounts } from './layout.js';

/** @import {Clustering} from '../lib/types.js' */

/** @param {Clustering} clustering */
export function summaryOf(clustering) {
  const { marks, clusters, kept } = clustering.summary;
  const totals = Object.entries({ Marks: marks, Clusters: clusters, Kept: kept }).map(([name, n]) =>
    h('div', {}, h('dt', {}, name), h('dd', {}, n.toLocaleString('en'))),
  );
  return [
    h('dl', { class: 'cluster-totals' }, totals),
    histogram(clustering),
    signNote(clustering),
  ];
}

/** @param {Clustering} clustering */
function histogram({ clusters, min_scorers }) {
  const counts = sizeCounts(clusters);
  const most = Math.max(...counts);
  const rows = counts.map((n, i) => {
    const bar = h('span', {
      class: i + 1 < min_scorers ? 'bar dropped' : 'bar',
      style: { width: `${(100 * n) / most}%` },
    });
    const cells = [h('td', {}, bar), h('td', {}, n.toLocaleString('en'))];
    return h('tr', {}, h('th', { scope: 'row' }, count(i + 1, 'scorer')), cells);
  });
  return h('table', { class: 'histogram', 'aria-label': 'Cluster sizes' }, h('tbody', {}, rows));
}

/** @param {Clustering} clustering */
function signNote({ polarity, summary: { separated_by_sign: pairs } }) {
  if (polarity !== 'signed') return null;
  const why = pairs > 0 && ', as across a phase reversal. Absolute polarity ignores the sign';
  return hint(`Only the sign kept ${count(pairs, 'pair')} of marks apart`, why, '.');
}
