// Display filters of the kind that clinical machines have: causal, with a first-order LFF, a
// second-order Butterworth HFF and a mains notch. LFF and HFF are 3 dB down at their frequencies.

/** In Hz; null is off.
 * @typedef {{lff: number | null, hff: number | null, notch: number | null}} Filters */

/** y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2]
 * @typedef {{b0: number, b1: number, b2: number, a1: number, a2: number}} Section */

const NOTCH_WIDTH_HZ = 3;
/** After this many time constants, a 1 mV disturbance has decayed to under 0.01 uV. */
const SETTLING = 12;

/** @param {number} k tan(pi f / rate)
 * @returns {Section} */
const highPass = (k) => ({
  b0: 1 / (1 + k),
  b1: -1 / (1 + k),
  b2: 0,
  a1: (k - 1) / (1 + k),
  a2: 0,
});

/** @param {number} k tan(pi f / rate)
 * @returns {Section} */
function lowPass(k) {
  const a0 = 1 + Math.SQRT2 * k + k * k;
  const b0 = (k * k) / a0;
  const a2 = (1 - Math.SQRT2 * k + k * k) / a0;
  return { b0, b1: 2 * b0, b2: b0, a1: (2 * (k * k - 1)) / a0, a2 };
}

/** @param {number} hertz
 * @param {number} rate
 * @returns {Section} */
function bandStop(hertz, rate) {
  const gain = 1 / (1 + Math.tan((Math.PI * NOTCH_WIDTH_HZ) / rate));
  const b1 = -2 * gain * Math.cos((2 * Math.PI * hertz) / rate);
  return { b0: gain, b1, b2: gain, a1: b1, a2: 2 * gain - 1 };
}

/** A filter at or above the Nyquist frequency is left out.
 * @param {Filters} filters
 * @param {number} rate
 * @returns {Section[]} */
export function designFilters({ lff, hff, notch }, rate) {
  const limit = 0.99 * (rate / 2);
  const sections = [];
  if (lff && lff < limit) sections.push(highPass(Math.tan((Math.PI * lff) / rate)));
  if (hff && hff < limit) sections.push(lowPass(Math.tan((Math.PI * hff) / rate)));
  if (notch && notch < limit) sections.push(bandStop(notch, rate));
  return sections;
}

/** Seconds to filter ahead of a page, so that a stretch looks the same on every page.
 * @param {Filters} filters */
export function leadIn({ lff }) {
  const slowest = Math.min(lff ?? Infinity, NOTCH_WIDTH_HZ / 2);
  return SETTLING / (2 * Math.PI * slowest);
}

/** Filter in place. Each run between NaNs starts as if its first value had always been there, so
 * nothing crosses a gap and an offset causes no transient.
 * @param {Float64Array} samples
 * @param {Section[]} sections */
export function applyFilters(samples, sections) {
  for (const { b0, b1, b2, a1, a2 } of sections) {
    const gainAtRest = (b0 + b1 + b2) / (1 + a1 + a2);
    let z1 = NaN;
    let z2 = NaN;
    for (let i = 0; i < samples.length; i++) {
      const x = samples[i];
      if (Number.isNaN(z1)) {
        z1 = (gainAtRest - b0) * x;
        z2 = (b2 - a2 * gainAtRest) * x;
      }
      const y = b0 * x + z1;
      z1 = b1 * x - a1 * y + z2;
      z2 = b2 * x - a2 * y;
      samples[i] = y;
    }
  }
}
