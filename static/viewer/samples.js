// Stored samples, fetched in chunks and kept in a bounded cache. Free of the DOM.
import { openBinaryAnswer } from '../lib/binary-answer.js';

/** @import {Recording} from '../lib/types.js' */

/** One stretch of every stored signal, in the recording's order. NaN marks a gap.
 * @typedef {{rate: number, start: number, samples: Float32Array}[]} Chunk */

/** @typedef {{loaded: Promise<Chunk>, chunk?: Chunk, bytes: number}} Slot */

const CHUNK_SAMPLES = 1 << 19;
const LONGEST_CHUNK_SECONDS = 10;
const CACHE_BYTES = 96 << 20;
/** Ten minutes of a routine recording: enough to page back, and soon reached. */
const CACHE_CHUNKS = 64;

/** Read the binary answer of the signal route.
 * @param {ArrayBuffer} bytes
 * @returns {Chunk} */
export function parseChunk(bytes) {
  const { head, take } = openBinaryAnswer(bytes);
  /** @type {{rate: number, start: number, count: number}[]} */
  const channels = head.channels;
  return channels.map(({ rate, start, count }) => ({ rate, start, samples: take(count) }));
}

/** The requests that cover a span, in order.
 * @param {Recording} recording
 * @param {number} from
 * @param {number} to */
function partsOf(recording, from, to) {
  const perSecond = recording.channels.reduce((sum, { rate }) => sum + rate, 0);
  const seconds = Math.max(
    1,
    Math.min(Math.floor(CHUNK_SAMPLES / perSecond), LONGEST_CHUNK_SECONDS),
  );
  const parts = [];
  const end = Math.min(to, recording.duration);
  for (
    let start = Math.max(0, Math.floor(from / seconds)) * seconds;
    start < end;
    start += seconds
  ) {
    const span = `start=${start}&duration=${seconds}`;
    const path = `/recordings/${recording.id}/signal?${span}&version=${recording.version}`;
    parts.push({ path, bytes: 4 * perSecond * seconds });
  }
  return parts;
}

export class SampleCache {
  /** Least recently used first.
   * @type {Map<string, Slot>} */
  #slots = new Map();
  #bytes = 0;

  /** @param {(path: string) => Promise<ArrayBuffer>} fetchBytes
   * @param {number} [capacity] In bytes. The chunks of the latest span asked for always stay. */
  constructor(fetchBytes, capacity = CACHE_BYTES) {
    this.fetchBytes = fetchBytes;
    this.capacity = capacity;
  }

  /** The chunks that cover a span, in order: at once if all are here, else as a promise.
   * @param {Recording} recording
   * @param {number} from
   * @param {number} to
   * @returns {Chunk[] | Promise<Chunk[]>} */
  get(recording, from, to) {
    const slots = partsOf(recording, from, to).map(({ path, bytes }) => this.#use(path, bytes));
    for (const [path, slot] of this.#slots) {
      const fits = this.#bytes <= this.capacity && this.#slots.size <= CACHE_CHUNKS;
      if (fits || slots.includes(slot)) break;
      this.#drop(path, slot);
    }
    const chunks = slots.flatMap(({ chunk }) => (chunk ? [chunk] : []));
    return chunks.length === slots.length ? chunks : Promise.all(slots.map(({ loaded }) => loaded));
  }

  /** Like get(), but asks for nothing: null unless all are here.
   * @param {Recording} recording
   * @param {number} from
   * @param {number} to */
  peek(recording, from, to) {
    const parts = partsOf(recording, from, to);
    const chunks = parts.map(({ path }) => this.#slots.get(path)?.chunk).filter((chunk) => !!chunk);
    return chunks.length === parts.length ? chunks : null;
  }

  /** Like get(), for later. Skipped where it could push the page in view out of the cache.
   * @param {Recording} recording
   * @param {number} from
   * @param {number} to */
  prefetch(recording, from, to) {
    const perSecond = recording.channels.reduce((sum, { rate }) => sum + rate, 0);
    if (4 * perSecond * (to - from) > this.capacity / 2) return;
    // A failure is reported if the page is ever shown, which asks again.
    const load = () => Promise.resolve(this.get(recording, from, to)).catch(() => {});
    setTimeout(load); // After the frame that is being drawn.
  }

  /** @param {string} path
   * @param {number} bytes */
  #use(path, bytes) {
    let slot = this.#slots.get(path);
    if (!slot) {
      /** @type {Slot} */
      const fresh = { loaded: this.fetchBytes(path).then(parseChunk), bytes };
      fresh.loaded.then(
        (chunk) => (fresh.chunk = chunk),
        () => this.#drop(path, fresh),
      );
      this.#bytes += bytes;
      slot = fresh;
    }
    this.#slots.delete(path);
    this.#slots.set(path, slot);
    return slot;
  }

  /** @param {string} path
   * @param {Slot} slot */
  #drop(path, slot) {
    if (this.#slots.get(path) !== slot) return;
    this.#slots.delete(path);
    this.#bytes -= slot.bytes;
  }
}
