// Taking independent components out of stored signals. Free of the DOM.
//
// Component k is (mixing column k) times (unmixing row k) times the signals at each instant. That
// involves no other instant, so it holds on any page, and commutes with montages and filters.

/** @import {Components} from '../../lib/types.js' */
/** @import {Chunk} from '../samples.js' */

export class Removal {
  /** @type {WeakMap<Chunk, Chunk>} */
  #cleaned = new WeakMap();
  /** One level a signal, held for all chunks so that they join up. Without it the electrodes'
   * offsets, which can be a thousand times the EEG, would be spread over each other.
   * @type {number[] | null} */
  #levels = null;

  /** @param {Pick<Components, 'indices' | 'mixing' | 'unmixing'>} ica
   * @param {number[]} components Counted from 0. */
  constructor(ica, components) {
    this.ica = ica;
    this.components = components;
  }

  /** The same object each time for one chunk, which is left as it is. Signals that the ICA did not
   * use pass through. Where one that it used has a gap, all of those do.
   * @param {Chunk} chunk */
  apply(chunk) {
    if (this.components.length === 0) return chunk;
    const cleaned = this.#cleaned.get(chunk) ?? this.#clean(chunk);
    this.#cleaned.set(chunk, cleaned);
    return cleaned;
  }

  /** @param {Chunk} chunk */
  #clean(chunk) {
    const { indices, mixing, unmixing } = this.ica;
    const signals = indices.map((index) => chunk[index].samples);
    const firsts = signals.map((samples) => samples.find(Number.isFinite) ?? NaN);
    if (firsts.every(Number.isFinite)) this.#levels ??= firsts;
    const levels = this.#levels ?? firsts;
    const results = signals.map((samples) => samples.slice());
    const source = new Float64Array(signals[0].length);
    for (const k of this.components) {
      source.fill(0);
      signals.forEach((samples, c) => {
        const [weight, level] = [unmixing[k][c], levels[c]];
        for (let i = 0; i < source.length; i++) source[i] += weight * (samples[i] - level);
      });
      results.forEach((samples, c) => {
        const weight = mixing[c][k];
        for (let i = 0; i < source.length; i++) samples[i] -= weight * source[i];
      });
    }
    const cleaned = [...chunk];
    indices.forEach((index, c) => (cleaned[index] = { ...chunk[index], samples: results[c] }));
    return cleaned;
  }
}
