// From stored samples to the filtered trace of a row. Free of the DOM.
import { traceKey } from './channels.js';
import { applyFilters, designFilters, leadIn } from './filters.js';

/** @import {Term} from './channels.js' */
/** @import {Filters} from './filters.js' */
/** @import {Chunk} from './samples.js' */

/** `start` is the first sample's time; NaN marks a gap.
 * @typedef {{rate: number, start: number, samples: Float64Array}} Trace */

/** With more terms than this, all but the first are taken to be a reference that rows share. */
const FEW_TERMS = 3;

/** The latest such reference.
 * @type {{key: string, chunks: WeakRef<Chunk>[], samples: Float64Array} | null} */
let reference = null;

/** Each row's two latest traces: the page's, so that a change of sensitivity or a scroll filters
 * nothing again, and the next page's.
 * @type {WeakMap<Term[], {key: string, chunks: WeakRef<Chunk>[], trace: Trace}[]>} */
const latest = new WeakMap();

/** @param {Chunk[]} chunks */
const weakly = (chunks) => chunks.map((chunk) => new WeakRef(chunk));

/** @param {WeakRef<Chunk>[]} kept
 * @param {Chunk[]} chunks */
const areSame = (kept, chunks) =>
  kept.length === chunks.length && kept.every((chunk, i) => chunk.deref() === chunks[i]);

/** @param {Float64Array} sum
 * @param {Float32Array} samples No longer than `sum`.
 * @param {number} weight */
function addScaled(sum, samples, weight) {
  for (let i = 0; i < samples.length; i++) sum[i] += weight * samples[i];
}

/** @param {Float64Array} sum
 * @param {Chunk[]} chunks
 * @param {Term[]} terms
 * @param {number} first The sample of the chunks at which `sum` starts. */
function addTerms(sum, chunks, terms, first) {
  for (const { index, weight } of terms) {
    let offset = -first;
    for (const chunk of chunks) {
      const { samples } = chunk[index];
      const wanted = samples.subarray(Math.max(0, -offset), Math.max(0, sum.length - offset));
      addScaled(sum.subarray(Math.max(0, offset)), wanted, weight);
      offset += samples.length;
    }
  }
  return sum;
}

/** As addTerms() from zero, but an average is summed once for all of its rows.
 * @param {number} count
 * @param {Chunk[]} chunks
 * @param {Term[]} terms
 * @param {number} first */
function sumOf(count, chunks, terms, first) {
  if (terms.length <= FEW_TERMS) return addTerms(new Float64Array(count), chunks, terms, first);
  const [own, ...shared] = terms;
  const key = `${first} ${count} ${traceKey(shared)}`;
  if (reference?.key !== key || !areSame(reference.chunks, chunks)) {
    const samples = addTerms(new Float64Array(count), chunks, shared, first);
    reference = { key, chunks: weakly(chunks), samples };
  }
  return addTerms(reference.samples.slice(), chunks, [own], first);
}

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
  const sum = sumOf(Math.max(0, end - first), chunks, terms, first);
  return { rate, start: start + first / rate, samples: sum };
}

/** The same, filtered. `chunks` must reach back by leadIn(filters), where the recording does.
 * Neither they, the terms nor the result may be changed afterwards.
 * @param {Chunk[]} chunks
 * @param {Term[]} terms
 * @param {number} from
 * @param {number} to
 * @param {Filters} filters
 * @returns {Trace} */
export function filteredTrace(chunks, terms, from, to, filters) {
  const key = [from, to, filters.lff, filters.hff, filters.notch].join();
  const kept = latest.get(terms) ?? [];
  const known = kept.find((entry) => entry.key === key && areSame(entry.chunks, chunks));
  if (known) return known.trace;
  const { rate, start, samples } = deriveTrace(chunks, terms, from - leadIn(filters), to);
  applyFilters(samples, designFilters(filters, rate));
  const first = Math.max(0, Math.floor((from - start) * rate));
  const trace = { rate, start: start + first / rate, samples: samples.subarray(first) };
  latest.set(terms, [...kept.slice(-1), { key, chunks: weakly(chunks), trace }]);
  return trace;
}

/** Of the samples outside gaps; NaN where there are none.
 * @param {Float64Array} samples */
export function summarise(samples) {
  let sum = 0;
  let count = 0;
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < samples.length; i++) {
    const sample = samples[i];
    if (Number.isNaN(sample)) continue;
    sum += sample;
    count++;
    low = Math.min(low, sample);
    high = Math.max(high, sample);
  }
  const mean = sum / count;
  return { mean, peak: Math.max(high - mean, mean - low) };
}

/** A copy in which each stretch between gaps has lost its own mean: an electrode's offset can be
 * quite another after a gap.
 * @param {Trace} trace
 * @returns {Trace} */
export function centred(trace) {
  const samples = trace.samples.slice();
  for (let start = 0, end = 0; start < samples.length; start = ++end) {
    let sum = 0;
    for (; end < samples.length && !Number.isNaN(samples[end]); end++) sum += samples[end];
    for (let i = start; i < end; i++) samples[i] -= sum / (end - start);
  }
  return { ...trace, samples };
}
