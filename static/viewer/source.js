// Where a viewer gets recordings and their samples. What it keeps ends with the viewer.
import { api, requestBytes } from '../lib/api.js';
import { SampleCache } from './samples.js';

/** @import {Recording} from '../lib/types.js' */

const RECORDINGS_KEPT = 8;

export class Source {
  /** Least recently used first.
   * @type {Map<number, Promise<Recording>>} */
  #recordings = new Map();

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.signal = signal;
    this.samples = new SampleCache((path) => requestBytes('GET', path, undefined, signal));
  }

  /** @param {number} id
   * @returns {Promise<Recording>} */
  describe(id) {
    const recordings = this.#recordings;
    const described =
      recordings.get(id) ?? api('GET', `/recordings/${id}`, undefined, { signal: this.signal });
    described.catch(() => recordings.delete(id));
    recordings.delete(id);
    recordings.set(id, described);
    for (const old of [...recordings.keys()].slice(0, -RECORDINGS_KEPT)) recordings.delete(old);
    return described;
  }
}
