// A place in the EEG: its name, and the address that opens it.
import { clockTime } from '../viewer/format.js';

/** @typedef {object} Place Without a span, it is a whole recording.
 * @property {number} recording_id
 * @property {number | null} [start] Seconds.
 * @property {number | null} [duration]
 * @property {string | null} [channel]
 * @property {string | null} [montage] */

/** @param {Place} place */
export function placeText({ recording_id, start, channel }) {
  const where =
    typeof start === 'number' && `${channel ?? 'all channels'} at ${clockTime(start, 2)}`;
  return `Recording ${recording_id}${where ? `, ${where}` : ''}`;
}

/** For administrators and analysts. The span is boxed and centred.
 * @param {Place} place */
export function eegLink({ recording_id, start, duration, channel, montage }) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries({ start, duration, channel, montage })) {
    if (value !== null && value !== undefined) query.set(name, `${value}`);
  }
  return `#/recordings/${recording_id}${`${query}` && `?${query}`}`;
}
