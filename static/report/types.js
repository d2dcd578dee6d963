// The reports as the API gives them, as far as the pages read them. This file holds no code.

/** @import {Figure} from '../charts/types.js' */

/** @typedef {'linear' | 'quadratic'} Weights */
/** @typedef {Record<Weights, Figure>} Weighted */

/** @typedef {object} Provenance
 * @property {string} program
 * @property {string} version
 * @property {{trial_id: number, trial: string, simulated: boolean, scorers: string[],
 *   recordings: number, patients: number, datasets: {name: string}[],
 *   clustering: (import('../lib/types.js').ClusterSettings & {id: number | null}) | null}} inputs
 * @property {Record<string, unknown>} settings
 * @property {{seed: number, resamples: number, unit: string, units: number, method: string}} resampling
 * @property {{what: string, count: number, unit: string, reason: string}[]} exclusions
 * @property {boolean} stale
 * @property {string[]} stale_reasons */

/** @typedef {object} Report What every report has.
 * @property {Provenance} provenance
 * @property {string[]} [cautions]
 * @property {number} [round]
 * @property {number} [last_round] */

/** @typedef {object} Readings Two readings of the same items.
 * @property {number} items
 * @property {Figure} cohen
 * @property {Figure} raw_agreement
 * @property {Weighted} [weighted]
 * @property {number[][]} [confusion] */

/** @typedef {Readings & {a: string, b: string}} KappaPair */
/** @typedef {Readings & {scorer: string}} SelfReadings */

/** @typedef {Record<'fleiss' | 'ac1' | 'prevalence' | 'positive_agreement' | 'negative_agreement', Figure>
 *   & {pairs: KappaPair[]}} ClassAgreement */

/** @typedef {object} Kappa
 * @property {number} items
 * @property {Figure} fleiss
 * @property {Figure} ac1
 * @property {Figure} alpha
 * @property {Figure} raw_agreement
 * @property {Weighted} [weighted]
 * @property {Weighted} [ac2]
 * @property {Figure} [ordinal_alpha]
 * @property {string[]} classes
 * @property {{name: string, class_counts: Record<string, number>}[]} scorers
 * @property {KappaPair[]} pairs
 * @property {Record<string, ClassAgreement>} by_class */

/** @typedef {{a: string, b: string, between: Figure, difference: Figure}} Comparison */
/** @typedef {{by: string, strata: (Kappa & {name: string | null})[], comparisons: Comparison[]}} KappaSplit */

/** @typedef {Record<'marked' | 'clustered' | 'kept', number | null>
 *   & Record<'practice' | 'withdrawn' | 'items' | 'answered' | 'votes', number>} Flow */

/** @typedef {Report & Kappa & {flow: Flow, repeats: SelfReadings[], split?: KappaSplit,
 *   against?: {trial: string, items: number, scorers: SelfReadings[]}, with_not_marked?: Kappa,
 *   machines?: string[], removed?: string[]}} KappaReport */

/** @typedef {object} Item
 * @property {number} id
 * @property {number} recording_id
 * @property {number | null} start
 * @property {number | null} duration
 * @property {string | null} channel
 * @property {string | null} montage
 * @property {string | null} class The panel's verdict.
 * @property {boolean} adjudicated
 * @property {(number | null)[]} votes For each scorer, an index into the classes.
 * @property {number | null} dispute The share of its pairs of votes that differ. */

/** @typedef {Report & {classes: string[], scorers: string[], method: Method, least_votes: number | null,
 *   total: number, disputed: number, items: Item[]}} ItemsReport */

/** @typedef {object} ItemList Items with scorers in the order shown.
 * @property {Item[]} items
 * @property {string[]} scorers
 * @property {import('../charts/types.js').LegendEntry[]} looks */

/** @typedef {'majority' | 'at_least' | 'dawid_skene'} Method */
/** @typedef {{sensitivity: Figure, specificity: Figure}} Accuracy */

/** @typedef {object} Consensus
 * @property {Method} method
 * @property {number | null} least_votes
 * @property {string[]} classes
 * @property {number} resolved
 * @property {number} unresolved
 * @property {number} adjudicated
 * @property {Record<string, number>} class_counts
 * @property {(SelfReadings & {by_class: Record<string, Accuracy>})[]} members
 * @property {{caution: string | null, readers: {scorer: string, by_class: Record<string, Accuracy>}[]}} [model] */

/** @typedef {{readers: number} & Record<'kappa' | 'raw_agreement' | 'unresolved' | 'matches_panel', Figure>} PanelSize */
/** @typedef {{items: number, sizes: PanelSize[]}} PanelCurve */

/** @typedef {{precision: Figure, recall: Figure, f: Figure, chance: number | null}} Score */
/** @typedef {Score & {a: string, b: string, recordings: number, marks_a: number, marks_b: number}} FPair */
/** @typedef {Score & {scorer: string, marks: number}} ScorerScore */
/** @typedef {{f: Figure, chance: number | null}} FOverall */

/** @typedef {object} FFigures
 * @property {'edge' | 'time'} match
 * @property {{delta?: number, omega?: number, polarity?: string, tolerance?: number}} settings
 * @property {{name: string, kind: import('../lib/types.js').ScorerKind, marks: number, timed_marks: number}[]} scorers
 * @property {FOverall} overall
 * @property {FPair[]} pairs
 * @property {ScorerScore[]} consensus
 * @property {{scorers: ScorerScore[]}} [against]
 * @property {{by: string, strata: {name: string | null, marks: number, overall: FOverall}[],
 *   comparisons: Comparison[]}} [split] */

/** @typedef {Report & FFigures} FReport */

export {};
