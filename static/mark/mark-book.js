// One scorer's marks in one trial, and which recordings they have read. Each change takes effect
// here at once and goes to the outbox with the next revision. Free of the DOM.
import { clockTime } from '../viewer/format.js';

/** @import {Edit, Entry} from '../lib/outbox-queue.js' */
/** @import {Display, RecordingSummary} from '../lib/types.js' */
/** @import {Training} from '../training/types.js' */

/** @typedef {object} OwnMark
 * @property {string} id
 * @property {number} recording_id
 * @property {number} start
 * @property {number} duration
 * @property {string} channel
 * @property {string | null} montage
 * @property {string | null} class
 * @property {string | null} note
 * @property {Display | null} display When it was last drawn or moved. */

/** What a mark was before a change; absent if there was none.
 * @typedef {{id: string, recording: number, before?: OwnMark}} Change */

/** A random UUID. crypto.randomUUID is missing on hosts served over plain HTTP. */
export function newId(bytes = crypto.getRandomValues(new Uint8Array(16))) {
  bytes[6] = 0x40 | (bytes[6] & 0x0f);
  bytes[8] = 0x80 | (bytes[8] & 0x3f);
  const hex = Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

export class MarkBook {
  /** In the scorer's own order.
   * @type {RecordingSummary[]} */
  recordings = [];

  /** @type {Map<string, OwnMark>} */
  #marks = new Map();
  /** The highest known for each mark, deleted ones too.
   * @type {Map<string, number>} */
  #revisions = new Map();
  /** Latest last.
   * @type {{undo: Change[], redo: Change[]}} */
  #history = { undo: [], redo: [] };
  /** Of a trainee: how often the panel's events have been shown, by recording.
   * @type {Map<number, number>} */
  #attempts = new Map();
  /** The recordings whose last attempt has had its feedback. Null outside training.
   * @type {Set<number> | null} */
  #reviewed = null;

  /** @param {number} trialId
   * @param {(edit: Edit) => void} submit
   * @param {number} [version] Of the recordings, whose channel names the marks use. */
  constructor(trialId, submit, version) {
    this.version = version;
    this.path = `/trials/${trialId}`;
    this.submit = submit;
  }

  /** Take the server's state, with the edits on top that it does not have yet.
   * @param {RecordingSummary[]} recordings
   * @param {(OwnMark & {revision: number})[]} marks
   * @param {Entry[]} edits Oldest first; of any trial. */
  load(recordings, marks, edits) {
    const [knownMarks, knownRevisions] = [this.#marks, this.#revisions];
    // The screen knows recordings by their places, so these stay, and new ones go last.
    const places = new Map(this.recordings.map(({ id }, place) => [id, place]));
    const placeOf = (/** @type {RecordingSummary} */ { id }) => places.get(id) ?? places.size;
    this.recordings = recordings.sort((a, b) => placeOf(a) - placeOf(b));
    this.#marks = new Map(marks.map((mark) => [mark.id, mark]));
    this.#revisions = new Map(marks.map(({ id, revision }) => [id, revision]));
    for (const edit of edits) this.apply(edit);
    for (const [id, revision] of knownRevisions) {
      // The server lists no tombstones, but a mark that has gone has one.
      const hasGone = knownMarks.has(id) && !this.#revisions.has(id);
      this.#raiseRevision(id, revision + Number(hasGone));
    }
  }

  /** Take in an edit from the outbox. Gives whether it changed anything here.
   * @param {Entry} edit Of any trial. */
  apply({ method, path, body, revision = 0, storedRevision }) {
    if (!path.startsWith(`${this.path}/`)) return false;
    const [kind, id] = path.slice(this.path.length + 1).split('/');
    if (kind === 'recordings') {
      const recording = this.recordings.find((other) => other.id === Number(id));
      if (!recording || recording.done === (method === 'PUT')) return false;
      recording.done = method === 'PUT';
      recording.reading_ms = body?.reading_ms ?? recording.reading_ms;
      return true;
    }
    // An edit that lost to another window's is not what the user should see.
    if (storedRevision !== undefined) this.#raiseRevision(id, storedRevision);
    if (kind !== 'annotations' || revision <= (this.#revisions.get(id) ?? 0)) return false;
    this.#revisions.set(id, revision);
    if (body) this.#marks.set(id, /** @type {OwnMark} */ ({ ...body, id }));
    else this.#marks.delete(id);
    return true;
  }

  /** @param {string} id
   * @param {number} revision */
  #raiseRevision(id, revision) {
    this.#revisions.set(id, Math.max(revision, this.#revisions.get(id) ?? 0));
  }

  /** @param {string | null} id */
  get = (id) => this.#marks.get(id ?? '');

  /** A recording's marks, in time order.
   * @param {number} recordingId */
  on(recordingId) {
    const marks = [...this.#marks.values()].filter((mark) => mark.recording_id === recordingId);
    return marks.sort((a, b) => a.start - b.start);
  }

  get size() {
    return this.#marks.size;
  }

  /** Add or change a mark.
   * @param {OwnMark} mark
   * @param {boolean} [continues] It is undone together with the change before, as typing is. */
  put(mark, continues) {
    if (!continues) this.#record(mark);
    this.#store(mark);
  }

  /** @param {OwnMark} mark */
  remove(mark) {
    this.#record(mark);
    this.#erase(mark);
  }

  /** @param {'undo' | 'redo'} way
   * @param {number} recordingId */
  can = (way, recordingId) => this.#history[way].some(({ recording }) => recording === recordingId);

  /** Take back the latest change on a recording, or the latest undoing. Gives the mark concerned.
   * @param {'undo' | 'redo'} way
   * @param {number} recordingId */
  revert(way, recordingId) {
    const latest = this.#history[way].findLastIndex(({ recording }) => recording === recordingId);
    if (latest < 0) return undefined;
    const [{ id, before }] = this.#history[way].splice(latest, 1);
    const current = this.get(id);
    const opposite = this.#history[way === 'undo' ? 'redo' : 'undo'];
    opposite.push({ id, recording: recordingId, before: current });
    if (before) this.#store(before);
    else if (current) this.#erase(current);
    return before ?? current;
  }

  /** @param {OwnMark} mark */
  #record({ id, recording_id: recording }) {
    const history = this.#history;
    history.undo.push({ id, recording, before: this.get(id) });
    history.redo = history.redo.filter((change) => change.recording !== recording);
  }

  /** @param {RecordingSummary} recording
   * @param {number} readingMs */
  finish(recording, readingMs) {
    Object.assign(recording, { done: true, reading_ms: readingMs });
    const body = { reading_ms: readingMs };
    this.#send(recording.id, `recordings/${recording.id}/done`, 'done', {
      body,
      completesGroup: true,
    });
  }

  /** @param {Training} training */
  loadAttempts({ attempts }) {
    this.#attempts = new Map(attempts.map((of) => [of.recording_id, of.attempts]));
    this.#reviewed = new Set(attempts.filter((of) => !of.returns).map((of) => of.recording_id));
  }

  /** @param {number} recordingId */
  attemptsAt = (recordingId) => this.#attempts.get(recordingId) ?? 0;

  /** @param {RecordingSummary} recording */
  awaitsFeedback = ({ id, done }) => Boolean(done && this.#reviewed && !this.#reviewed.has(id));

  /** Put away a trainee's marks, which the server keeps, as they are final.
   * @param {number} recordingId
   * @param {number} attempt
   * @param {boolean} returns It is to be read again. */
  endAttempt(recordingId, attempt, returns) {
    this.#attempts.set(recordingId, attempt);
    if (!returns) this.#reviewed?.add(recordingId);
    for (const { id } of this.on(recordingId)) this.#marks.delete(id);
    for (const way of /** @type {const} */ (['undo', 'redo'])) {
      this.#history[way] = this.#history[way].filter(({ recording }) => recording !== recordingId);
    }
    const recording = this.recordings.find(({ id }) => id === recordingId);
    if (recording) recording.done = !returns;
  }

  /** @param {RecordingSummary} recording */
  reopen(recording) {
    recording.done = false;
    this.#send(recording.id, `recordings/${recording.id}/done`, 'reopened', {});
  }

  /** @param {OwnMark} mark */
  #store(mark) {
    const { recording_id, start, duration, channel, montage, note, display } = mark;
    this.#marks.set(mark.id, mark);
    const body = {
      recording_id,
      start,
      duration,
      channel,
      montage,
      class: mark.class,
      note,
      display,
      recording_version: this.version,
    };
    this.#sendRevision(mark, 'mark', body);
  }

  /** @param {OwnMark} mark */
  #erase(mark) {
    this.#marks.delete(mark.id);
    this.#sendRevision(mark, 'deletion of the mark');
  }

  /** @param {OwnMark} mark
   * @param {string} what
   * @param {Edit['body']} [body] */
  #sendRevision({ id, recording_id, channel, start }, what, body) {
    const revision = (this.#revisions.get(id) ?? 0) + 1;
    this.#revisions.set(id, revision);
    const where = `${what} on ${channel} at ${clockTime(start, 2)}`;
    const summary = [where, body?.class, body?.note && `“${body.note}”`].filter(Boolean).join(', ');
    this.#send(recording_id, `annotations/${id}`, summary, { body, revision });
  }

  /** @param {number} recordingId
   * @param {string} path
   * @param {string} summary
   * @param {Partial<Edit>} edit A deletion has no body. */
  #send(recordingId, path, summary, edit) {
    const number = this.recordings.findIndex(({ id }) => id === recordingId) + 1;
    this.submit({
      method: edit.body ? 'PUT' : 'DELETE',
      path: `${this.path}/${path}`,
      summary: `Recording ${number}: ${summary}`,
      group: `${this.path}/recordings/${recordingId}`,
      ...edit,
    });
  }
}
