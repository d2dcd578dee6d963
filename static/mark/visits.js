// Where a scorer left off in a trial: the recording, and in each unfinished one the page, what has
// been seen and the reading time. It follows them from one computer to another.
import { recall, remember } from '../lib/preferences.js';

/** @import {RecordingSummary, Span} from '../lib/types.js' */

/** @typedef {{start?: number, seen?: Span[], readingMs?: number}} Visit */

export class Visits {
  /** @param {number} trialId */
  constructor(trialId) {
    this.placeName = `place.${trialId}`;
    this.visitName = (/** @type {number} */ id) => `visit.${trialId}.${id}`;
  }

  /** The id of the recording that was being read, if any.
   * @returns {number | undefined} */
  get latest() {
    return recall(this.placeName)?.recording;
  }

  /** @param {RecordingSummary} recording
   * @returns {Visit} */
  of({ id, done, duration, reading_ms }) {
    /** @type {Visit} */
    const visit = recall(this.visitName(id)) ?? {};
    // The server keeps the latest figure, so a reopened recording must count on from it.
    const readingMs = Math.max(visit.readingMs ?? 0, reading_ms ?? 0);
    return done ? { seen: [{ start: 0, duration }], readingMs } : { ...visit, readingMs };
  }

  /** @param {number} recordingId
   * @param {Visit} visit */
  save(recordingId, visit) {
    remember(this.placeName, { recording: recordingId });
    remember(this.visitName(recordingId), visit);
  }

  /** @param {number} recordingId */
  forget(recordingId) {
    remember(this.visitName(recordingId), null);
    if (this.latest === recordingId) remember(this.placeName, null);
  }
}
