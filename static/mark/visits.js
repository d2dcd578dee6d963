// Where a scorer left off in a trial: the recording, and in each unfinished one the page, what has
// been seen and the reading time. It follows them from one computer to another.
import { recall, reloadPreferences, remember } from '../lib/preferences.js';
import { union } from '../viewer/spans.js';

/** @import {RecordingSummary, Span} from '../lib/types.js' */

/** `isFinal` is for a recording that was finished with pages unseen.
 * @typedef {{start?: number, seen?: Span[], readingMs?: number, isFinal?: boolean}} Visit */

/** @param {Visit} other
 * @param {Visit} own Gives the page.
 * @returns {Visit} */
const merged = (other, own) => ({
  start: own.start,
  seen: union([...(other.seen ?? []), ...(own.seen ?? [])]),
  readingMs: Math.max(other.readingMs ?? 0, own.readingMs ?? 0),
});

export class Visits {
  /** The recording and page that this window showed last. */
  #place = '';

  /** @param {number} trialId */
  constructor(trialId) {
    this.placeName = `place.${trialId}`;
    this.visitPrefix = `visit.${trialId}.`;
    this.visitName = (/** @type {number} */ id) => this.visitPrefix + id;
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
    if (!done) return { ...visit, readingMs };
    return { seen: visit.isFinal ? visit.seen : [{ start: 0, duration }], readingMs };
  }

  /** Take in what the scorer's other windows have stored. */
  async reload() {
    const isVisit = (/** @type {string} */ name) => name.startsWith(this.visitPrefix);
    const stored = await reloadPreferences((name) => name === this.placeName || isVisit(name));
    for (const [name, visit] of stored) {
      const own = isVisit(name) && recall(name);
      if (own && !own.isFinal) remember(name, merged(visit, own));
    }
  }

  /** A window that has only stood open writes nothing, as another may have gone further.
   * @param {number} recordingId
   * @param {Required<Omit<Visit, 'isFinal'>>} visit
   * @param {boolean} wasUsed Since the last call. */
  save(recordingId, { start, seen, readingMs }, wasUsed) {
    const place = `${recordingId} ${start}`;
    const hasMoved = place !== this.#place;
    this.#place = place;
    if (!hasMoved && !wasUsed) return;
    const name = this.visitName(recordingId);
    const before = recall(name) ?? {};
    if (hasMoved) remember(this.placeName, { recording: recordingId });
    const from = hasMoved ? start : (before.start ?? start);
    remember(name, merged(before, { start: from, seen, readingMs }));
  }

  /** @param {number} recordingId
   * @param {Span[] | null} seen Null if that is all of it. */
  finish(recordingId, seen) {
    remember(this.visitName(recordingId), seen && { seen, isFinal: true });
    if (this.latest === recordingId) remember(this.placeName, null);
    this.#place = '';
  }

  /** Drop what a window that was left open elsewhere has remembered of a finished recording.
   * @param {number} recordingId */
  tidy(recordingId) {
    if (!recall(this.visitName(recordingId))?.isFinal) this.finish(recordingId, null);
  }
}
