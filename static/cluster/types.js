// The types of the cluster screen. This file holds no code.

/** @import {Figure} from '../charts/types.js' */
/** @import {Cluster, ClusteredMark, ClusteringSummary, ClusterSettings} from '../lib/types.js' */

/** Null stands for all.
 * @typedef {ClusterSettings & {scorer_ids: number[] | null, dataset_ids: number[] | null}} Settings */

/** @typedef {'merge' | 'split' | 'exclude' | 'include' | 'recentre'} Action */
/** @typedef {{action: Action, marks: string[], reason?: string | null}} Edit */
/** @typedef {Edit & {version: number | null, user: string, made_at: string}} LoggedEdit */

/** @typedef {'overlapping_centres' | 'mostly_shared' | 'chained' | 'distant' | 'dropped'} Check */

/** @typedef {object} Case The place and scorer are those of the first centre.
 * @property {number} recording_id
 * @property {number} start
 * @property {string | null} channel
 * @property {string} scorer
 * @property {string[]} centres
 * @property {string[]} [marks] A member, and the mark that is far from it.
 * @property {number} [seconds]
 * @property {number} [degrees] */

/** @typedef {{scorers: number, clusters: number}[]} Sizes */

/** @typedef {object} ScorerCounts
 * @property {string} scorer
 * @property {number} marks
 * @property {number} clusters
 * @property {number | null} mean_cluster_size
 * @property {number} centres
 * @property {number} dropped_marks
 * @property {Sizes} sizes */

/** @typedef {{f: Figure, chance: number | null}} PooledF */

/** @typedef {object} Overview
 * @property {Record<'marks' | 'marks_left_out' | 'clusters' | 'kept' | 'dropped' | 'excluded', number>} totals
 * @property {Sizes} sizes
 * @property {ScorerCounts[]} scorers
 * @property {Record<Check, Case[]>} checks
 * @property {PooledF} [f_score] */

/** @typedef {object} Contents
 * @property {number | null} parent_id
 * @property {number | null} newer_id
 * @property {(Cluster & {excluded?: boolean})[]} clusters
 * @property {ClusteredMark[]} marks
 * @property {Overview} overview
 * @property {LoggedEdit[]} history
 * @property {{id: number, name: string, state: string, clustering_id: number}[]} classified_by */

/** A preview has no id. One of unsaved corrections has a parent.
 * @typedef {ClusteringSummary & Settings & Contents} Version */

/** @typedef {{start: number, rate: number, samples: (number | null)[]}} Waveform */

/** @typedef {object} Comparison With the first mark asked for.
 * @property {string} id
 * @property {boolean} timed
 * @property {number} overlap
 * @property {number | null} correlation
 * @property {number | null} padded_correlation
 * @property {boolean} edge
 * @property {Waveform | null} [waveform] */

export {};
