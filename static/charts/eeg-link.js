// The address that opens a place in the EEG.

/** @typedef {object} Place Without a span, it is a whole recording.
 * @property {number} recording_id
 * @property {number | null} [start] Seconds.
 * @property {number | null} [duration]
 * @property {string | null} [channel]
 * @property {string | null} [montage] */

/** For administrators and analysts. The span is boxed and centred.
 * @param {Place} place */
export function eegLink({ recording_id, start, duration, channel, montage }) {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries({ start, duration, channel, montage })) {
    if (value !== null && value !== undefined) query.set(name, `${value}`);
  }
  return `#/recordings/${recording_id}${`${query}` && `?${query}`}`;
}
