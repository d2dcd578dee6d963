// What the server says of a training trial. See schema/openapi.json.

/** @import {Figure} from '../charts/types.js' */

/** @typedef {object} Training
 * @property {{id: number, name: string, version: number}} gold
 * @property {string | null} withheld_by The unfinished trial that keeps feedback from the user.
 * @property {{scorer: string, trial: string}[]} held_back Trainees of whom that is true; for staff.
 * @property {number[]} awaiting_feedback Ids of the user's answered items.
 * @property {string[]} final_marks The user's marks of earlier attempts.
 * @property {{recording_id: number, attempts: number, returns: boolean}[]} attempts */

/** @typedef {{class: string, count: number}[]} Votes */

/** @typedef {object} ItemFeedback
 * @property {'right' | 'wrong' | 'unresolved' | 'unread'} outcome
 * @property {string | null} class The panel's.
 * @property {Votes} votes
 * @property {number} attempt
 * @property {{id: number, after: number} | null} returns */

/** @typedef {{start: number, duration: number, channel: string | null, montage: string | null,
 *   class: string | null}} Drawn */

/** @typedef {'found' | 'missed' | 'extra' | 'wrong_class' | 'unresolved'} Outcome */

/** @typedef {{outcome: Outcome, event: Drawn & {votes: Votes} | null, mark: Drawn & {id: string} | null}} Finding */

/** @typedef {{attempt: number, returns: boolean, findings: Finding[]}} RecordingFeedback */

/** Which figures it has depends on the mode.
 * @typedef {Partial<Record<Measure, Figure>> & {count: number,
 *   by_class: Record<string, {sensitivity: Figure, precision?: Figure}>}} Level */

/** @typedef {'accuracy' | 'kappa' | 'f' | 'recall' | 'precision'} Measure */

/** @typedef {{accuracy: Figure, kappa: Figure}} Agreement */

/** @typedef {object} Trainee
 * @property {string} scorer
 * @property {number} done
 * @property {number} total
 * @property {Level} first_attempts
 * @property {Figure} change
 * @property {(Level & {from: number, to: number})[]} curve
 * @property {(Level & {attempt: number})[]} returns
 * @property {Agreement | null} against_others */

/** @typedef {object} LearningReport
 * @property {'accuracy' | 'f'} measure
 * @property {boolean} only_own
 * @property {Trainee[]} trainees
 * @property {Agreement | null} panel
 * @property {any} provenance */

export {};
