// How much work a trial's settings give each reader.
import { count, duration } from '../lib/format.js';

/** What there is to score. A figure is absent where it is not known.
 * @typedef {{recordings?: number, seconds?: number, items?: number}} Amount */

/** @typedef {object} Design
 * @property {Amount} amount With `items` unless the readers mark.
 * @property {number} readers
 * @property {number | null} readersEach Null where everyone reads everything.
 * @property {number} practice
 * @property {number} repeatFraction */

/** @param {Design} design
 * @returns {[name: string, value: string][]} */
export function describeWork({ amount, readers, readersEach, practice, repeatFraction }) {
  const share = readersEach && readersEach < readers ? readersEach / readers : 1;
  /** @type {(n: number, noun: string) => string} */
  const part = (n, noun) => `${share < 1 ? 'about ' : ''}${count(Math.round(n), noun)}`;
  const { recordings, seconds, items } = amount;
  /** @type {[string, string][]} */
  const lines = [];
  if (items === undefined && recordings)
    lines.push(['To mark', part(recordings * share, 'recording')]);
  const counted = items === undefined ? (recordings ?? 0) : Math.max(0, items - practice);
  if (items) {
    const repeats = Math.round(counted * share * repeatFraction);
    if (practice) lines.push(['Practice', count(practice, 'item')]);
    lines.push(['To classify', part(counted * share, 'item')]);
    if (repeats) lines.push(['Repeats', part(repeats, 'item')]);
    if (practice || repeats)
      lines.push(['In all', part(practice + counted * share + repeats, 'answer')]);
  }
  if (seconds) {
    const read = items ? (practice + counted * share) / items : share;
    lines.push(['EEG', `${share < 1 ? 'about ' : ''}${duration(seconds * read)}`]);
  }
  if (share < 1 && readersEach && counted) {
    const together = (counted * share * (readersEach - 1)) / (readers - 1);
    const noun = items === undefined ? 'recording' : 'item';
    lines.push([
      'Each pair shares',
      together > 0 && together < 1 ? `under 1 ${noun}` : part(together, noun),
    ]);
  }
  return lines;
}
