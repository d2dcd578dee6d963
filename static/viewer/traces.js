// From stored samples to the points of a drawn trace. Free of the DOM.
import { applyFilters, designFilters, leadIn } from './filters.js';

/** @import {Term} from './channels.js' */
/** @import {Filters} from './filters.js' */
/** @import {Chunk} from './samples.js' */

/** `start` is the first sample's time; NaN marks a gap.
 * @typedef {{rate: number, start: number, samples: Float64Array}} Trace */

/** A weighted sum of stored signals, over from <= t <= to and one sample more at each end.
 * @param {Chunk[]} chunks Consecutive, and at least one.
 * @param {Term[]} terms
 * @param {number} from
 * @param {number} to
 * @returns {Trace} */
export function deriveTrace(chunks, terms, from, to) {
  const pieces = chunks.map((chunk) => chunk[terms[0].index]);
  const { rate, start } = pieces.find(({ samples }) => samples.length > 0) ?? pieces[0];
  const available = pieces.reduce((sum, { samples }) => sum + samples.length, 0);
  const first = Math.max(0, Math.floor((from - start) * rate));
  const end = Math.min(available, Math.ceil((to - start) * rate) + 1);
  const sum = new Float64Array(Math.max(0, end - first));
  for (const { index, weight } of terms) {
    let offset = -first;
    for (const chunk of chunks) {
      const { samples } = chunk[index];
      const stop = Math.min(samples.length, sum.length - offset);
      for (let i = Math.max(0, -offset); i < stop; i++) sum[offset + i] += weight * samples[i];
      offset += samples.length;
    }
  }
  return { rate, start: start + first / rate, samples: sum };
}

/** The same, filtered. `chunks` must reach back by leadIn(filters), where the recording does.
 * @param {Chunk[]} chunks
 * @param {Term[]} terms
 * @param {number} from
 * @param {number} to
 * @param {Filters} filters
 * @returns {Trace} */
export function filteredTrace(chunks, terms, from, to, filters) {
  const { rate, start, samples } = deriveTrace(chunks, terms, from - leadIn(filters), to);
  applyFilters(samples, designFilters(filters, rate));
  const first = Math.max(0, Math.floor((from - start) * rate));
  return { rate, start: start + first / rate, samples: samples.subarray(first) };
}

/** Of the samples outside gaps; NaN where there are none.
 * @param {Float64Array} samples */
export function summarise(samples) {
  let sum = 0;
  let count = 0;
  let low = Infinity;
  let high = -Infinity;
  for (const sample of samples) {
    if (Number.isNaN(sample)) continue;
    sum += sample;
    count++;
    low = Math.min(low, sample);
    high = Math.max(high, sample);
  }
  const mean = sum / count;
  return { mean, peak: Math.max(high - mean, mean - low) };
}

/** Visit the samples worth drawing, in order: in each pixel column the lowest and the highest, so
 * that a one-sample spike survives any zoom. A gap is visited as NaN.
 * @param {Float64Array} samples
 * @param {number} left The first sample's position, in device pixels.
 * @param {number} step Device pixels a sample.
 * @param {(x: number, value: number) => void} visit */
export function visitEnvelope(samples, left, step, visit) {
  if (step >= 0.5) {
    for (let i = 0; i < samples.length; i++) visit(left + i * step, samples[i]);
    return;
  }
  for (let i = 0; i < samples.length;) {
    const column = Math.floor(left + i * step);
    let low = i;
    let high = i;
    const isGap = Number.isNaN(samples[i]);
    for (i++; i < samples.length && left + i * step < column + 1; i++) {
      if (Number.isNaN(samples[i]) !== isGap) break;
      if (samples[i] < samples[low]) low = i;
      if (samples[i] > samples[high]) high = i;
    }
    const [early, late] = low < high ? [low, high] : [high, low];
    visit(left + early * step, samples[early]);
    if (late !== early) visit(left + late * step, samples[late]);
  }
}
