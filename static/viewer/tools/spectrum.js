// Power spectra by Welch's method. Free of the DOM.

/** `density[i]` is one-sided, in squared units a hertz, at i times `step` Hz. Peaks closer together
 * than about `resolution` Hz run into one.
 * @typedef {{density: Float64Array, step: number, resolution: number}} Spectrum */

/** Name, and from and up to in Hz.
 * @type {[string, number, number][]} */
export const BANDS = [
  ['Delta', 0.5, 4],
  ['Theta', 4, 8],
  ['Alpha', 8, 13],
  ['Beta', 13, 30],
  ['Gamma', 30, 70],
];

const WINDOW_SECONDS = 2;
/** Windows are padded with zeros to this, so that a peak can be read to a tenth of a hertz. */
const PADDED_SECONDS = 10;
const FEWEST_SAMPLES = 16;

/** The discrete Fourier transform, in place. The length is a power of two.
 * @param {Float64Array} real
 * @param {Float64Array} imaginary */
function transform(real, imaginary) {
  const size = real.length;
  for (let i = 1, reversed = 0; i < size; i++) {
    let bit = size >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (i >= reversed) continue;
    [real[i], real[reversed]] = [real[reversed], real[i]];
    [imaginary[i], imaginary[reversed]] = [imaginary[reversed], imaginary[i]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = -Math.sin((Math.PI * k) / half);
      for (let a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
        const x = cos * real[b] - sin * imaginary[b];
        const y = cos * imaginary[b] + sin * real[b];
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}

/** The mean over Hann windows of up to 2 s, which overlap by at least half and each lose their own
 * mean. A window that touches a gap is left out.
 * @param {Float64Array} samples NaN marks a gap.
 * @param {number} rate
 * @returns {Spectrum | null} Null where no window is left, or there are too few samples. */
export function powerSpectrum(samples, rate) {
  const length = Math.min(samples.length, Math.round(WINDOW_SECONDS * rate));
  if (length < FEWEST_SAMPLES) return null;
  const size = 2 ** Math.ceil(Math.log2(PADDED_SECONDS * rate));
  const taper = Float64Array.from({ length }, (_, i) => Math.sin((Math.PI * i) / length) ** 2);
  const density = new Float64Array(size / 2 + 1);
  const spare = samples.length - length;
  const hops = Math.ceil(spare / (length / 2));
  let windows = 0;
  for (let hop = 0; hop <= hops; hop++) {
    const first = hops && Math.round((hop * spare) / hops);
    const piece = samples.subarray(first, first + length);
    // A plain mean would take in part of a cycle, and leave that behind as false delta power.
    const mean = piece.reduce((sum, value, i) => sum + value * taper[i], 0) / (length / 2);
    if (Number.isNaN(mean)) continue;
    const [real, imaginary] = [new Float64Array(size), new Float64Array(size)];
    piece.forEach((value, i) => (real[i] = (value - mean) * taper[i]));
    transform(real, imaginary);
    for (let i = 0; i < density.length; i++) density[i] += real[i] ** 2 + imaginary[i] ** 2;
    windows++;
  }
  if (windows === 0) return null;
  const scale = 1 / (windows * rate * taper.reduce((sum, weight) => sum + weight ** 2, 0));
  return {
    density: density.map((power, i) => power * scale * (i === 0 || i === size / 2 ? 1 : 2)),
    step: rate / size,
    resolution: rate / length,
  };
}

/** In squared units, over from <= f < to.
 * @param {Spectrum} spectrum
 * @param {number} from
 * @param {number} to */
export const bandPower = ({ density, step }, from, to) =>
  step * density.subarray(Math.ceil(from / step), Math.ceil(to / step)).reduce((a, b) => a + b, 0);

/** The frequency of the highest local maximum in a band; null where there is none.
 * @param {Spectrum} spectrum
 * @param {number} from Above 0.
 * @param {number} to */
export function peakFrequency({ density, step }, from, to) {
  let best = 0;
  for (let i = Math.ceil(from / step); i * step < to && i + 1 < density.length; i++) {
    const isPeak = density[i] > density[i - 1] && density[i] >= density[i + 1];
    if (isPeak && (best === 0 || density[i] > density[best])) best = i;
  }
  return best ? best * step : null;
}
