// What the routes of rounds, withdrawals and gold standards give.

/** @typedef {object} PlacedItem
 * @property {number} item
 * @property {number} recording_id
 * @property {number | null} start
 * @property {number | null} duration
 * @property {string | null} channel
 * @property {string | null} montage */

/** @typedef {'not_unanimous' | 'no_majority' | 'below_share' | 'by_hand'} Rule */

/** @typedef {object} Round
 * @property {number} round
 * @property {'panel' | 'adjudicator'} kind
 * @property {{name: Rule, share: number | null} | null} rule
 * @property {number} items
 * @property {string | null} closed_at
 * @property {{name: string, done: number, total: number, saw_results: boolean, held_by: string[]}[]} scorers */

/** @typedef {PlacedItem & {votes: number[], cannot_read: number, ruling: string | null, disputed: boolean}} Standing */

/** @typedef {object} RoundPlan
 * @property {number} round
 * @property {number} disputed
 * @property {{name: string, items: number, expected_ms: number | null, held_by: string[]}[]} scorers
 * @property {string[]} unfinished
 * @property {Standing[]} items */

/** @typedef {PlacedItem & {reason: string}} Withdrawal */

/** @typedef {object} GoldSummary
 * @property {number} id
 * @property {string} name
 * @property {number} version
 * @property {number | null} trial_id
 * @property {string} created_at
 * @property {boolean} simulated
 * @property {boolean} stale
 * @property {{items: number, unresolved: number, recordings: number, read_through: number} | null} counts Null while blinded. */

/** @typedef {PlacedItem & {class: string | null, unresolved: boolean, adjudicated: boolean, voters: number,
 *   support: number | null, votes: number[] | null, channel_now?: string | null}} GoldItem */

/** @typedef {object} GoldProvenance
 * @property {string} version
 * @property {{trial: string, scorers: string[], clustering: (import('../lib/types.js').ClusterSettings & {id: number | null}) | null}} inputs
 * @property {{method: string, k?: number | null, round?: number, independent?: boolean, caution?: string | null}} settings
 * @property {{count: number, unit: string, reason: string, what: string}[]} exclusions */

/** @typedef {GoldSummary & {provenance: GoldProvenance, classes: {name: string, colour: string}[],
 *   recordings: {id: number, read_through: boolean}[], items: GoldItem[]}} Gold */

export {};
