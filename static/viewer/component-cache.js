// Independent components, fetched one stretch at a time and kept in a bounded cache. Free of the DOM.
import { openBinaryAnswer } from '../lib/binary-answer.js';

/** @import {Components, Recording, Span} from '../lib/types.js' */

/** @typedef {{estimator: string, backend: string}} SplitOptions */
/** @typedef {(path: string, body: object, signal: AbortSignal) => Promise<ArrayBuffer>} PostForBytes */

const CACHE_BYTES = 32 << 20;
const CACHE_STRETCHES = 32;

/** Read the binary answer of the ICA route.
 * @param {ArrayBuffer} bytes
 * @returns {Components} */
export function parseComponents(bytes) {
  const { head, take } = openBinaryAnswer(bytes);
  return { ...head, components: head.variance_shares.map(() => take(head.sample_count)) };
}

export class ComponentCache {
  /** Least recently used first.
   * @type {Map<string, {result: Components, bytes: number}>} */
  #kept = new Map();
  #bytes = 0;
  /** @type {{key: string, request: AbortController, loaded: Promise<Components>} | null} */
  #pending = null;

  /** @param {PostForBytes} post
   * @param {number} [capacity] In bytes. */
  constructor(post, capacity = CACHE_BYTES) {
    this.post = post;
    this.capacity = capacity;
  }

  /** At once if they are here, else as a promise. Any request for others is left.
   * @param {Pick<Recording, 'id' | 'version'>} recording
   * @param {Span} span
   * @param {SplitOptions} options
   * @returns {Components | Promise<Components>} */
  get({ id, version }, { start, duration }, options) {
    const path = `/recordings/${id}/ica`;
    // With the version in it, a request means the same samples for ever.
    const body = { start, duration, version, ...options };
    const key = path + JSON.stringify(body);
    if (this.#pending?.key === key) return this.#pending.loaded;
    this.leave();
    const entry = this.#kept.get(key);
    if (entry) {
      this.#kept.delete(key);
      this.#kept.set(key, entry);
      return entry.result;
    }
    const request = new AbortController();
    const loaded = this.post(path, body, request.signal)
      .then((bytes) => {
        request.signal.throwIfAborted();
        const result = parseComponents(bytes);
        const fellBack = options.backend === 'opencl' && result.backend !== 'opencl';
        if (!fellBack) this.#keep(key, result, bytes.byteLength);
        return result;
      })
      .finally(() => {
        if (this.#pending?.request === request) this.#pending = null;
      });
    this.#pending = { key, request, loaded };
    return loaded;
  }

  /** Abort the request under way, if any, which stops the server's work on it too. */
  leave() {
    this.#pending?.request.abort();
    this.#pending = null;
  }

  /** @param {string} key
   * @param {Components} result
   * @param {number} bytes */
  #keep(key, result, bytes) {
    if (bytes > this.capacity) return;
    this.#kept.set(key, { result, bytes });
    this.#bytes += bytes;
    for (const [oldest, entry] of this.#kept) {
      if (this.#bytes <= this.capacity && this.#kept.size <= CACHE_STRETCHES) break;
      this.#kept.delete(oldest);
      this.#bytes -= entry.bytes;
    }
  }
}
