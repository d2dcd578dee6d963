// Which channels a recording's spectrogram is made of, and the parts to ask for. Free of the DOM.
import { resolveChannel, traceKey } from '../channels.js';

/** @import {Channel} from '../../lib/types.js' */

/** `load` is how many stored samples the server reads for each second.
 * @typedef {{name: string, channels: string[], load: number}} Side */

const LEFT_PAIRS = 'Fp1-F7 F7-T7 T7-P7 P7-O1 Fp1-F3 F3-C3 C3-P3 P3-O1'.split(' ');
const MOST_CHANNELS = 8;
const MOST_COLUMNS = 1200;
const WINDOW_SECONDS = 2;
/** Small enough that a page of traces never waits long behind a part. */
const SAMPLES_A_PART = 2e6;

/** @param {string} name Of left-sided electrodes. */
const mirrored = (name) => name.replace(/\d+/g, (number) => String(Number(number) + 1));

/** The same bipolar pairs on the left and the right; failing that the signals of each side as they
 * are stored; failing that the first voltages, wherever they are.
 * @param {Channel[]} channels
 * @returns {Side[]} */
export function sidesOf(channels) {
  /** @type {(name: string, names: string[]) => Side} */
  const side = (name, names) => {
    const all = names.map((text) => ({ text, terms: resolveChannel(channels, text) ?? [] }));
    const rates = all.map(({ terms }) => channels[terms[0].index].rate);
    const kept = all.filter((_, i) => rates[i] === rates[0]).slice(0, MOST_CHANNELS);
    const load = rates[0] * kept.flatMap(({ terms }) => terms).length;
    return { name, channels: kept.map(({ text }) => text), load };
  };
  const pairs = LEFT_PAIRS.filter((pair) =>
    [pair, mirrored(pair)].every((name) =>
      resolveChannel(channels, name)?.every(({ index }) => !channels[index].bad),
    ),
  );
  if (pairs.length > 0) return [side('Left', pairs), side('Right', pairs.map(mirrored))];

  const voltages = channels.filter(
    ({ label, unit, dummy, bad, kind }, index) =>
      unit === 'uV' &&
      !dummy &&
      !bad &&
      kind !== 'ecg' &&
      traceKey(resolveChannel(channels, label) ?? []) === traceKey([{ index, weight: 1 }]),
  );
  const eeg = voltages.filter(({ kind }) => kind === 'eeg');
  const [left, right] = [-1, 1].map((sign) =>
    eeg.filter(({ position }) => position && sign * position[0] > 0.05).map(({ label }) => label),
  );
  if (left.length > 0 && right.length > 0) return [side('Left', left), side('Right', right)];
  const labels = (eeg.length > 0 ? eeg : voltages).map(({ label }) => label);
  return labels.length > 0 ? [side('Mean', labels)] : [];
}

/** Seconds a column, and parts of whole columns that cover the recording once.
 * @param {number} duration
 * @param {Side[]} sides */
export function partsOf(duration, sides) {
  const step = WINDOW_SECONDS * Math.ceil(duration / WINDOW_SECONDS / MOST_COLUMNS);
  const load = Math.max(...sides.map((side) => side.load));
  const length = step * Math.max(1, Math.floor(SAMPLES_A_PART / load / step));
  const parts = Array.from({ length: Math.ceil(duration / length) }, (_, i) => ({
    start: i * length,
    duration: length,
  }));
  return { step, parts };
}
