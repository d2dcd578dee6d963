// Which components share an artifact. Free of the DOM.
//
// A blink's field moves as the lid does, so ICA spreads it over several components. Taking out only
// the largest leaves a sharp remnant that can pass for a spike.

/** Power is averaged over this long, so that a component's zero crossings count as part of a burst. */
const SMOOTHING_SECONDS = 0.2;
/** A burst is where that average is over twice the component's variance, which is 1. */
const BURST_POWER = 2;
/** A companion has this many times the power within the bursts that it has outside them. */
const LEAST_CONTRAST = 4;

/** @param {Float32Array} values
 * @param {number} reach In samples, to either side. */
function burstsOf(values, reach) {
  const sums = new Float64Array(values.length + 1);
  values.forEach((value, i) => (sums[i + 1] = sums[i] + value * value));
  return Array.from(values, (_, i) => {
    const [from, to] = [Math.max(0, i - reach), Math.min(values.length, i + reach + 1)];
    return sums[to] - sums[from] > BURST_POWER * (to - from);
  });
}

/** The other components that burst when the removed ones do, counted from 0.
 * @param {{components: Float32Array[], rate: number}} ica
 * @param {number[]} removed At least one. */
export function companionsOf({ components, rate }, removed) {
  const reach = Math.round((SMOOTHING_SECONDS * rate) / 2);
  const bursts = removed.map((k) => burstsOf(components[k], reach));
  const isBurst = bursts[0].map((_, i) => bursts.some((each) => each[i]));
  const within = isBurst.filter(Boolean).length;
  return components.flatMap((values, k) => {
    const energy = [0, 0];
    values.forEach((value, i) => (energy[Number(isBurst[i])] += value * value));
    const contrast = energy[1] / within / (energy[0] / (values.length - within));
    return contrast > LEAST_CONTRAST && !removed.includes(k) ? [k] : [];
  });
}
