// Turns a clustering into numbered, coloured clusters and the boxes that show them. Free of the DOM.

/** @import {ClusteredMark, Clustering} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */

/** @typedef {object} ShownCluster
 * @property {number} number From 1, by recording and then by time.
 * @property {ClusteredMark} centre
 * @property {ClusteredMark[]} members The centre first, then by falling centrality.
 * @property {ClusteredMark[]} shared
 * @property {number} scorers
 * @property {boolean} kept
 * @property {string} colour */

export const SHARED_COLOUR = '#e0a800';
export const DROPPED_COLOUR = '#7b8592';
/** Neighbours in time get different ones. None is yellow or grey. */
const COLOURS = ['#0072b2', '#d1361f', '#009e73', '#8e44ad', '#00a3c4', '#d63c8c', '#7a5230'];
/** An alpha for members, so that a stack of them hides neither the trace nor the centre. */
const PALE = '80';

/** @param {Pick<Clustering, 'clusters' | 'marks'>} clustering
 * @returns {ShownCluster[]} */
export function arrange({ clusters, marks }) {
  const byId = new Map(marks.map((mark) => [mark.id, mark]));
  const markOf = (/** @type {string} */ id) => /** @type {ClusteredMark} */ (byId.get(id));
  const found = clusters.map(({ centre, members, shared, scorers, kept }) => {
    const others = members.filter((id) => id !== centre).map(markOf);
    others.sort((a, b) => (b.centrality ?? 0) - (a.centrality ?? 0));
    const all = [markOf(centre), ...others];
    return { centre: all[0], members: all, shared: shared.map(markOf), scorers, kept };
  });
  found.sort(
    ({ centre: a }, { centre: b }) => a.recording_id - b.recording_id || a.start - b.start,
  );
  let coloured = 0;
  return found.map((cluster, i) => ({
    ...cluster,
    number: i + 1,
    colour: cluster.kept ? COLOURS[coloured++ % COLOURS.length] : DROPPED_COLOUR,
  }));
}

/** A shared mark gets one box, however many clusters share it.
 * @param {ShownCluster[]} clusters
 * @param {{centresOnly: boolean, selected: ShownCluster | null}} view
 * @returns {Box[]} */
export function boxesOf(clusters, { centresOnly, selected }) {
  /** @type {Map<string, Box>} */
  const boxes = new Map();
  /** @type {(mark: ClusteredMark, look: Partial<Box>) => unknown} */
  const add = ({ id, start, duration, channel }, look) =>
    boxes.set(id, { id, start, duration, channel, ...look });
  for (const cluster of clusters) {
    const { centre, colour, number } = cluster;
    add(centre, { colour, cross: true, label: `#${number}`, spotlight: cluster === selected });
    if (centresOnly) continue;
    for (const mark of cluster.members.slice(1)) add(mark, { colour: colour + PALE });
    for (const mark of cluster.shared) add(mark, { colour: SHARED_COLOUR });
  }
  return [...boxes.values()];
}

/** How many clusters have 1, 2, ... scorers, up to the largest.
 * @param {{scorers: number}[]} clusters */
export function sizeCounts(clusters) {
  const largest = clusters.reduce((most, { scorers }) => Math.max(most, scorers), 0);
  const counts = Array.from({ length: largest }, () => 0);
  for (const { scorers } of clusters) counts[scorers - 1]++;
  return counts;
}

/** Whether two results hold the same marks in the same clusters.
 * @param {Clustering} a
 * @param {Clustering} b */
export function isSameResult(a, b) {
  const essence = (/** @type {ClusteredMark} */ mark) =>
    JSON.stringify([mark.id, mark.start, mark.duration, mark.channel, mark.class]);
  const outline = (/** @type {Clustering} */ clustering) =>
    arrange(clustering)
      .map(({ centre, members, shared, kept }) => [
        centre.id,
        kept,
        members.map(essence).sort(),
        shared.map(essence).sort(),
      ])
      .map((parts) => JSON.stringify(parts))
      .sort()
      .join();
  return outline(a) === outline(b);
}
