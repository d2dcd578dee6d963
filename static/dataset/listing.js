// Searching and ordering a dataset's recordings. Free of the DOM.
import { ageText } from '../viewer/format.js';

/** @typedef {object} Details
 * @property {number} id
 * @property {string | null} name
 * @property {string | null} patient
 * @property {number | null} age_months
 * @property {string | null} state
 * @property {Record<string, string>} labels
 * @property {number | null} parent_id
 * @property {number | null} parent_offset
 * @property {boolean} blind Its name, patient, labels and parent are hidden from this user. */

/** @typedef {Details & {duration: number, simulated: boolean, warnings: string[]}} Listed */

/** @param {{id: number, name: string | null}} recording */
export const titleOf = ({ id, name }) => name ?? `Recording ${id}`;

/** Without case or accents.
 * @param {string} text */
const folded = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** A test of whether a text holds every word of `search`.
 * @param {string} search */
export function matcher(search) {
  const words = folded(search).split(/\s+/).filter(Boolean);
  return (/** @type {string} */ text) => {
    const whole = words.length > 0 ? folded(text) : '';
    return words.every((word) => whole.includes(word));
  };
}

/** @param {Listed} recording */
const wordsOf = (recording) =>
  [
    titleOf(recording),
    recording.patient,
    recording.age_months !== null && ageText(recording.age_months),
    recording.state,
    ...Object.entries(recording.labels).map(([name, value]) => `${name}=${value}`),
    recording.parent_id && 'clip',
    recording.warnings.length > 0 && 'warning',
  ]
    .filter(Boolean)
    .join(' ');

/** @type {Record<string, {title: string, key: (recording: Listed) => string | number | null}>} */
export const ORDERS = {
  patient: { title: 'Patient', key: ({ patient }) => patient },
  name: { title: 'File name', key: ({ name }) => name },
  age: { title: 'Age', key: ({ age_months }) => age_months },
  state: { title: 'State', key: ({ state }) => state },
  length: { title: 'Longest', key: ({ duration }) => -duration },
  warnings: { title: 'Most warnings', key: ({ warnings }) => -warnings.length },
  newest: { title: 'Newest', key: ({ id }) => -id },
};

const collator = new Intl.Collator('en', { numeric: true });

/** What is unknown comes last. "P1" and "P01" are two patients, so they must not tie.
 * @type {(a: any, b: any) => number} */
function compare(a, b) {
  if (a === b) return 0;
  if (a === null || b === null) return a === null ? 1 : -1;
  return typeof a === 'number' ? a - b : collator.compare(a, b) || (a < b ? -1 : 1);
}

/** Those that match, in one of ORDERS; then by name, with clips after their parent.
 * @param {Listed[]} recordings
 * @param {string} search
 * @param {string} order */
export function arrange(recordings, search, order) {
  const byId = new Map(recordings.map((recording) => [recording.id, recording]));
  const head = (/** @type {Listed} */ one) => byId.get(one.parent_id ?? 0) ?? one;
  const offset = (/** @type {Listed} */ one) => (head(one) === one ? -1 : (one.parent_offset ?? 0));
  const matches = matcher(search);
  const { key } = ORDERS[order];
  return recordings
    .filter((recording) => matches(wordsOf(recording)))
    .sort(
      (a, b) =>
        compare(key(a), key(b)) ||
        compare(head(a).name, head(b).name) ||
        head(a).id - head(b).id ||
        offset(a) - offset(b),
    );
}

/** The one recording whose name starts most like this file's, or undefined.
 * @template {{name: string | null}} Named
 * @param {string} fileName
 * @param {Named[]} recordings */
export function namesake(fileName, recordings) {
  const stem = (/** @type {string} */ name) =>
    folded(name).replace(/^.*[/\\]|([_-](eeg|psg))?\.\w+$/g, '');
  const own = folded(fileName).replace(/^.*[/\\]/, '');
  const fits = recordings
    .map((recording) => ({ recording, start: stem(recording.name ?? '') }))
    .filter(
      ({ start }) => start && own.startsWith(start) && !/[a-z\d]/.test(own.charAt(start.length)),
    )
    .sort((a, b) => b.start.length - a.start.length);
  return fits[0]?.start === fits[1]?.start ? undefined : fits[0].recording;
}
