// What the server says of jobs.

/** @import {RecordingSummary} from '../lib/types.js' */

/** @typedef {object} Job
 * @property {number} id
 * @property {string} kind
 * @property {'queued' | 'running' | 'done' | 'failed' | 'cancelled'} state
 * @property {number} progress From 0 to 1.
 * @property {number | null} seconds_left
 * @property {any} settings The kind's.
 * @property {RecordingSummary | null} recording
 * @property {boolean} stale
 * @property {boolean} blinded
 * @property {number | null} event_count
 * @property {{code: string, message: string} | null} failure
 * @property {string} created_by
 * @property {string} created_at
 * @property {any} [result] The kind's, once it is done. */

export {};
