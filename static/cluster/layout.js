// Turns a clustering into numbered, coloured clusters and the boxes that show them. Free of the DOM.

/** @import {ClusteredMark, Span} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */
/** @import {Settings, Version} from './types.js' */

/** @typedef {Pick<Version, 'clusters' | 'marks'>} Clustering */

/** @typedef {object} ShownCluster
 * @property {number} number From 1, by recording and then by time.
 * @property {ClusteredMark} centre
 * @property {ClusteredMark[]} members The centre first, then by falling centrality.
 * @property {ClusteredMark[]} shared
 * @property {number} scorers
 * @property {boolean} kept
 * @property {boolean} excluded
 * @property {string} colour */

export const SHARED_COLOUR = '#e0a800';
export const DROPPED_COLOUR = '#7b8592';
/** Neighbours in time get different ones. None is yellow or grey. */
const COLOURS = ['#0072b2', '#d1361f', '#009e73', '#8e44ad', '#00a3c4', '#d63c8c', '#7a5230'];
/** How far apart, in seconds, two clusters may lie and still be offered for merging. */
const NEAR = 0.5;

/** Of each of a stack of boxes, so that together they hide neither the trace nor the centre.
 * @param {number} boxes */
const opacityAmong = (boxes) => Math.max(0.1, Math.min(0.6, 2 / boxes));

/** @param {Span} a
 * @param {Span} b
 * @param {number} [slack] In seconds. */
export const meet = (a, b, slack = 0) =>
  a.start <= b.start + b.duration + slack && b.start <= a.start + a.duration + slack;

/** @param {ShownCluster} cluster */
export const fateOf = ({ kept, excluded }) => (excluded ? 'excluded' : kept ? 'kept' : 'dropped');

/** @param {Clustering} clustering
 * @returns {ShownCluster[]} */
export function arrange({ clusters, marks }) {
  const byId = new Map(marks.map((mark) => [mark.id, mark]));
  const markOf = (/** @type {string} */ id) => /** @type {ClusteredMark} */ (byId.get(id));
  const found = clusters.map(({ centre, members, shared, scorers, kept, excluded = false }) => {
    const others = members.filter((id) => id !== centre).map(markOf);
    others.sort((a, b) => (b.centrality ?? 0) - (a.centrality ?? 0));
    const all = [markOf(centre), ...others];
    return { centre: all[0], members: all, shared: shared.map(markOf), scorers, kept, excluded };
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
    const label = `#${number}${cluster.excluded ? ' excluded' : ''}`;
    add(centre, { colour, cross: true, label, spotlight: cluster === selected });
    if (centresOnly) continue;
    const { members, shared } = cluster;
    const opacity = opacityAmong(members.length + shared.length);
    for (const mark of members.slice(1)) add(mark, { colour, opacity });
    for (const mark of shared) add(mark, { colour: SHARED_COLOUR, opacity });
  }
  return [...boxes.values()];
}

/** The other clusters that one might be merged with: those near it, or with a shared mark of its.
 * @param {ShownCluster[]} clusters
 * @param {ShownCluster} own */
export const neighboursOf = (clusters, own) =>
  clusters.filter(
    (other) =>
      other !== own &&
      other.centre.recording_id === own.centre.recording_id &&
      [...own.members, ...own.shared].some((mark) =>
        [...other.members, ...other.shared].some((theirs) => meet(mark, theirs, NEAR)),
      ),
  );

/** `whole`, with one recording's marks and clusters taken from `part`.
 * @param {Clustering} whole
 * @param {Clustering} part
 * @param {number} recordingId
 * @returns {Clustering} */
export function withRecording(whole, part, recordingId) {
  const isOther = (/** @type {{recording_id: number}} */ one) => one.recording_id !== recordingId;
  return {
    clusters: [...whole.clusters.filter(isOther), ...part.clusters],
    marks: [...whole.marks.filter(isOther), ...part.marks],
  };
}

/** @param {Settings} settings Or anything that holds them.
 * @returns {Settings} */
export function settingsOf({
  method,
  delta,
  omega,
  polarity,
  min_scorers,
  scorer_ids,
  dataset_ids,
}) {
  return { method, delta, omega, polarity, min_scorers, scorer_ids, dataset_ids };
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
