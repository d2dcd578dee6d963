// Anti-aliased traces, drawn straight into pixels. Free of the DOM.
//
// A browser strokes a long path slowly, and many times more slowly when it is over a pixel wide.
// A trace only ever runs rightwards, which allows a shorter way: each column of pixels is cut into three
// upright slices, a six-sided pen inks one stretch of each slice, and a pixel takes as much ink as its
// slices hold. Every peak counts, so a one-sample spike survives any zoom.
// Heights are integers, in 256ths of a pixel; each `| 0` keeps the compiler to integer arithmetic.

/** To a pixel; and one over that, in 65,536ths. */
const SLICES = 3;
const THIRD = 21846;
/** Further from the page than any pen reaches. */
const FAR = 1 << 28;

/** A pixel of ImageData, as a little-endian machine reads it.
 * @param {number[]} rgb */
export const pixelOf = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;

/** @param {number} y */
const bounded = (y) => (y > FAR ? FAR : y < -FAR ? -FAR : y) | 0;

/** @param {number} under A pixel.
 * @param {number} ink
 * @param {number} share Of the ink, out of 256. */
function mix(under, ink, share) {
  const redBlue = (Math.imul(ink & 0xff00ff, share) + Math.imul(under & 0xff00ff, 256 - share)) | 0;
  const green = (Math.imul(ink & 0xff00, share) + Math.imul(under & 0xff00, 256 - share)) | 0;
  return (255 << 24) | ((redBlue >> 8) & 0xff00ff) | ((green >> 8) & 0xff00);
}

// Math.min and Math.max compile to branches, which a processor cannot predict on EEG.
/** @type {(a: number, b: number) => number} */
const least = (a, b) => (b + ((a - b) & ((a - b) >> 31))) | 0;
/** @type {typeof least} */
const most = (a, b) => (a - ((a - b) & ((a - b) >> 31))) | 0;

/** Of the pixel that starts at y with a stretch of ink.
 * @type {(y: number, top: number, bottom: number) => number} */
function overlap(y, top, bottom) {
  const length = (least((y + 256) | 0, bottom) - most(y, top)) | 0;
  return length & ~(length >> 31);
}

/** Sample i lies at x = left + i * step and y = zero + sample * gain, in pixels.
 * @typedef {{left: number, step: number, zero: number, gain: number}} Placing */

export class Raster {
  /** Traces stop above this row of pixels. */
  floor = 0;

  /** @type {((y: number) => Int32Array) | null} */
  #paper = null;
  #laid = 0;
  /** The pen's width, in slices. */
  #across;
  /** The trace's extent at each slice, starting half a pen to the left of the page. */
  #highest;
  #lowest;

  /** @param {number} width
   * @param {number} height
   * @param {number} penWidth In pixels, from 1 to 2. Sideways it is rounded to whole slices.
   * @param {ArrayBuffer} [memory] An earlier raster's, taken over if it is large enough: the first
   *   touch of fresh memory costs as much as drawing a page. */
  constructor(width, height, penWidth, memory) {
    this.width = width;
    this.height = this.floor = height;
    this.penWidth = penWidth;
    const bytes = 4 * width * height;
    const room = memory && memory.byteLength >= bytes ? memory : new ArrayBuffer(bytes);
    this.pixels = new Int32Array(room, 0, width * height);
    this.#across = Math.round(penWidth * SLICES) | 0;
    this.#highest = new Int32Array(width * SLICES + this.#across);
    this.#lowest = this.#highest.slice();
  }

  /** Begin a page. The paper is laid only just ahead of the traces, which come from the top down,
   * so that its pixels are still in the processor's cache when they are inked. End with finish().
   * @param {(y: number) => Int32Array} paper Gives a row of pixels. */
  begin(paper) {
    this.#paper = paper;
    this.#laid = 0;
  }

  finish() {
    this.#layPaper(this.height);
  }

  /** @param {number} end The row of pixels to stop above. */
  #layPaper(end) {
    for (; this.#paper && this.#laid < end; this.#laid++) {
      this.pixels.set(this.#paper(this.#laid), this.#laid * this.width);
    }
  }

  /** @param {Float64Array} samples NaN marks a gap.
   * @param {Placing} placing
   * @param {number} ink From pixelOf(). */
  stroke(samples, { left, step, zero, gain }, ink) {
    const first = left * SLICES + (this.#across - 1) / 2;
    this.#follow(samples, first, step * SLICES, 256 * zero, 256 * gain);
    this.#layPaper(Math.min(this.floor, (this.#widen() >> 8) + 1));
    this.#ink(ink);
  }

  /** Find the extent at each slice: the line's height there, and the peaks nearest to it.
   * @param {Float64Array} samples
   * @param {number} first In slices, as is `step`.
   * @param {number} step
   * @param {number} zero In 256ths of a pixel, as is `gain`.
   * @param {number} gain */
  #follow(samples, first, step, zero, gain) {
    const highest = this.#highest.fill(FAR);
    const lowest = this.#lowest.fill(-FAR);
    const perSlice = 1 / step;
    const end = Math.min(highest.length, Math.ceil(first + (samples.length - 1) * step - 1e-6)) | 0;
    for (let slice = Math.max(0, Math.ceil(first)) | 0; slice < end; slice++) {
      const at = (slice - first) * perSlice;
      const i = at | 0;
      const y = zero + gain * (samples[i] + (at - i) * (samples[i + 1] - samples[i]));
      if (!Number.isNaN(y)) highest[slice] = lowest[slice] = bounded(y);
    }
    const last = samples.length - 1;
    for (let i = 0; i <= last; i++) {
      const sample = samples[i];
      if (i > 0 && i < last && (sample - samples[i - 1]) * (samples[i + 1] - sample) > 0) continue;
      const at = first + i * step + 0.5;
      if (at < 0 || at >= highest.length || Number.isNaN(sample)) continue;
      const slice = at | 0;
      const y = bounded(zero + gain * sample);
      highest[slice] = least(highest[slice], y);
      lowest[slice] = most(lowest[slice], y);
    }
  }

  /** Turn each slice's extent into the stretch that the pen inks there. The pen has a point at each
   * side, and its full height one slice further in. Gives the lowest point of all. */
  #widen() {
    const highest = this.#highest;
    const lowest = this.#lowest;
    const across = this.#across | 0;
    const radius = (128 * this.penWidth) | 0;
    const slices = (SLICES * this.width) | 0;
    let deepest = -FAR;
    for (let near = 0, far = across; near < slices; near++, far++) {
      const top = (least(highest[near + 1], highest[far - 1]) - radius) | 0;
      const bottom = (most(lowest[near + 1], lowest[far - 1]) + radius) | 0;
      highest[near] = least(least(highest[near], highest[far]), top);
      lowest[near] = most(most(lowest[near], lowest[far]), bottom);
      deepest = most(deepest, lowest[near]);
    }
    return deepest;
  }

  /** @param {number} ink */
  #ink(ink) {
    const { width, pixels } = this;
    const tops = this.#highest;
    const bottoms = this.#lowest;
    const floor = this.floor << 8;
    for (let column = 0, slice = 0; column < width; column++, slice += SLICES) {
      const topA = tops[slice];
      const topB = tops[slice + 1];
      const topC = tops[slice + 2];
      const bottomA = bottoms[slice];
      const bottomB = bottoms[slice + 1];
      const bottomC = bottoms[slice + 2];
      const start = most(0, least(least(topA, topB), topC)) & ~255;
      const end = least(floor, most(most(bottomA, bottomB), bottomC));
      let index = (Math.imul(start >> 8, width) + column) | 0;
      for (let y = start; y < end; y = (y + 256) | 0) {
        const held =
          (overlap(y, topA, bottomA) + overlap(y, topB, bottomB) + overlap(y, topC, bottomC)) | 0;
        pixels[index] = mix(pixels[index], ink, Math.imul(held, THIRD) >> 16);
        index = (index + width) | 0;
      }
    }
  }
}
