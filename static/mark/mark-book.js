// One scorer's marks in one trial, and which recordings they have read. Each change takes effect
// here at once and goes to the outbox with the next revision. Free of the DOM.
import { clockTime } from '../viewer/format.js';

/** @import {Edit} from '../lib/outbox-queue.js' */
/** @import {Display, RecordingSummary} from '../lib/types.js' */

/** @typedef {object} OwnMark
 * @property {string} id
 * @property {number} recording_id
 * @property {number} start
 * @property {number} duration
 * @property {string} channel
 * @property {string | null} montage
 * @property {string | null} class
 * @property {string | null} note */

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
  /** What each change replaced, latest last.
   * @type {{id: string, recording: number, before?: OwnMark}[]} */
  #changes = [];

  /** @param {number} trialId
   * @param {(edit: Edit) => void} submit */
  constructor(trialId, submit) {
    this.path = `/trials/${trialId}`;
    this.submit = submit;
  }

  /** Take the server's state, with the edits on top that it does not have yet.
   * @param {RecordingSummary[]} recordings
   * @param {(OwnMark & {revision: number})[]} marks
   * @param {Edit[]} edits Oldest first; of any trial. */
  load(recordings, marks, edits) {
    this.recordings = recordings;
    this.#marks = new Map(marks.map((mark) => [mark.id, mark]));
    const revisions = new Map(marks.map(({ id, revision }) => [id, revision]));
    for (const { method, path, body, revision = 0 } of edits) {
      if (!path.startsWith(`${this.path}/`)) continue;
      const [kind, id] = path.slice(this.path.length + 1).split('/');
      const recording = kind === 'recordings' && recordings.find((r) => r.id === Number(id));
      if (recording) recording.done = method === 'PUT';
      if (kind !== 'annotations' || revision <= (revisions.get(id) ?? 0)) continue;
      revisions.set(id, revision);
      if (body) this.#marks.set(id, /** @type {OwnMark} */ ({ ...body, id }));
      else this.#marks.delete(id);
    }
    for (const [id, revision] of revisions) {
      this.#revisions.set(id, Math.max(revision, this.#revisions.get(id) ?? 0));
    }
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
   * @param {Display} display */
  put(mark, display) {
    this.#changes.push({ id: mark.id, recording: mark.recording_id, before: this.get(mark.id) });
    this.#store(mark, display);
  }

  /** @param {OwnMark} mark */
  remove(mark) {
    this.#changes.push({ id: mark.id, recording: mark.recording_id, before: mark });
    this.#erase(mark);
  }

  /** @param {number} recordingId */
  canUndo = (recordingId) => this.#changes.some(({ recording }) => recording === recordingId);

  /** Take back the latest change on a recording. Gives the mark that it was about.
   * @param {number} recordingId
   * @param {Display} display */
  undo(recordingId, display) {
    const latest = this.#changes.findLastIndex(({ recording }) => recording === recordingId);
    if (latest < 0) return undefined;
    const [{ id, before }] = this.#changes.splice(latest, 1);
    const current = this.get(id);
    if (before) this.#store(before, display);
    else if (current) this.#erase(current);
    return before ?? current;
  }

  /** @param {RecordingSummary} recording
   * @param {number} readingMs */
  finish(recording, readingMs) {
    recording.done = true;
    const body = { reading_ms: readingMs };
    this.#send(recording.id, `recordings/${recording.id}/done`, 'done', {
      body,
      completesGroup: true,
    });
  }

  /** @param {RecordingSummary} recording */
  reopen(recording) {
    recording.done = false;
    this.#send(recording.id, `recordings/${recording.id}/done`, 'reopened', {});
  }

  /** @param {OwnMark} mark
   * @param {Display} display */
  #store(mark, display) {
    const { recording_id, start, duration, channel, montage, note } = mark;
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
    const summary = `${what} on ${channel} at ${clockTime(start, 2)}`;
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
