// What the user has chosen for an import, and the server's answer to it.

/** @import {Faults} from '../dataset/faults.js' */

/** @typedef {{name: string, base64: string, recording_id?: number}} PlannedFile */

/** @typedef {object} LabelSummary
 * @property {string | null} label
 * @property {number} marks
 * @property {'unknown' | 'keep' | 'leave_out' | 'class'} action
 * @property {string | null} class */

/** @typedef {{name: string, recording_id: number | null, marks: number}} Named */
/** @typedef {Named & {format: string | null, names_several: boolean}} FileSummary */

/** @typedef {object} ScorerSummary
 * @property {string} name
 * @property {string} given_name
 * @property {number} marks
 * @property {number} recordings
 * @property {number} earlier_marks */

/** @typedef {object} FirstMark
 * @property {string} scorer
 * @property {number} recording_id
 * @property {number} start
 * @property {number} duration
 * @property {string | null} channel
 * @property {string[]} other_channels
 * @property {string | null} label
 * @property {string | null} class
 * @property {number | null} score */

/** @typedef {Faults & {marks: number, left_out: number, label_count: number,
 *   scorers: ScorerSummary[], files: FileSummary[], recordings: Named[], labels: LabelSummary[],
 *   first_marks: FirstMark[]}} Preview */

/** @type {Record<string, string>} */
export const FORMATS = {
  bids: 'BIDS events',
  mne: 'MNE annotations',
  edf: 'EDF+ annotations',
  temple: 'Temple CSV',
  temple_bi: 'Temple CSV, binary',
  szcore: 'SzCORE',
  csv: 'Table',
  recordings: 'The recordings’ own',
  sweeps: 'Sweeps',
  mixed: 'Several',
};

/** Maps, not objects, since a label may be any text, such as `__proto__`. */
export class Plan {
  /** With none, the recordings' own annotations are meant.
   * @type {PlannedFile[]} */
  files = [];
  /** A class, null for none, or false to leave the label's marks out.
   * @type {Map<string, string | null | false>} */
  labels = new Map();
  /** @type {Map<string, number | null>} */
  recordings = new Map();
  /** @type {Map<string, string>} */
  scorers = new Map();

  /** The request's body, but for the options.
   * @param {(path: string) => string | undefined} scorerOf */
  body(scorerOf) {
    const labels = [...this.labels];
    const files = this.files.map((file) => ({ ...file, scorer: scorerOf(file.name) }));
    return {
      ...(files.length ? { files } : { source: 'recordings' }),
      classes: Object.fromEntries(labels.filter(([, to]) => to !== false)),
      leave_out: labels.filter(([, to]) => to === false).map(([label]) => label),
      recordings: Object.fromEntries(this.recordings),
      scorers: Object.fromEntries(this.scorers),
    };
  }
}
