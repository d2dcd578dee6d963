// Anti-aliased traces, drawn straight into pixels. Free of the DOM.
//
// A browser strokes a long path slowly, and many times more slowly when it is over a pixel wide.
// A trace only ever runs rightwards, which allows a shorter way: each column of pixels is cut into
// upright slices, a six-sided pen inks one stretch of each slice, and a pixel takes as much ink as its
// slices hold. Every peak counts, so a one-sample spike survives any zoom at the pen's full width.
// Heights are integers, in 256ths of a pixel; each `| 0` keeps the compiler to integer arithmetic.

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

/** Sample i lies at x = left + i * step and y = zero + sample * gain, in pixels.
 * @typedef {{left: number, step: number, zero: number, gain: number}} Placing */

export class Raster {
  /** Traces stop above this row of pixels. */
  floor = 0;

  /** To a pixel. */
  #slices;
  /** The pen's width, in slices. */
  #across;
  /** The trace's extent at each slice, starting half a pen to the left of the page. */
  #highest;
  #lowest;
  /** Down the column in hand: how much more ink each pixel has than the one above. */
  #changes;

  /** @param {number} width
   * @param {number} height
   * @param {number} penWidth In pixels, and at least 1. Sideways it is rounded to whole slices. */
  constructor(width, height, penWidth) {
    this.width = width;
    this.height = this.floor = height;
    this.penWidth = penWidth;
    this.pixels = new Int32Array(width * height);
    this.#slices = penWidth < 2 ? 3 : 2;
    this.#across = Math.round(penWidth * this.#slices) | 0;
    this.#highest = new Int32Array(width * this.#slices + this.#across);
    this.#lowest = this.#highest.slice();
    this.#changes = new Int32Array(height + 2);
  }

  /** Give the same pixels to each row from `top` to just above `bottom`.
   * @param {Int32Array} row
   * @param {number} top
   * @param {number} bottom */
  fillRows(row, top, bottom) {
    for (let y = top; y < bottom; y++) this.pixels.set(row, y * this.width);
  }

  /** @param {Float64Array} samples NaN marks a gap.
   * @param {Placing} placing
   * @param {number} ink From pixelOf(). */
  stroke(samples, { left, step, zero, gain }, ink) {
    const slices = this.#slices;
    const first = left * slices + (this.#across - 1) / 2;
    this.#follow(samples, first, step * slices, 256 * zero, 256 * gain);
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
      highest[slice] = Math.min(highest[slice], y);
      lowest[slice] = Math.max(lowest[slice], y);
    }
  }

  /** @param {number} ink */
  #ink(ink) {
    const { width, pixels } = this;
    const [slices, across, changes] = [this.#slices | 0, this.#across | 0, this.#changes];
    const [highest, lowest] = [this.#highest, this.#lowest];
    const floor = this.floor << 8;
    const perSlice = Math.ceil(65536 / slices) | 0;
    const radius = (128 * this.penWidth) | 0;
    for (let column = 0, slice = 0; column < width; column++) {
      let columnTop = floor;
      let columnBottom = 0;
      for (const end = slice + slices; slice < end; slice++) {
        // The pen has a point at each side, and its full height one slice further in.
        const far = (slice + across) | 0;
        let top = (Math.min(highest[slice + 1], highest[far - 1]) - radius) | 0;
        let bottom = (Math.max(lowest[slice + 1], lowest[far - 1]) + radius) | 0;
        top = Math.min(top, Math.min(highest[slice], highest[far]));
        bottom = Math.max(bottom, Math.max(lowest[slice], lowest[far]));
        if (top < 0) top = 0;
        if (bottom > floor) bottom = floor;
        if (bottom <= top) continue;
        changes[top >> 8] += 256 - (top & 255);
        changes[(top >> 8) + 1] += top & 255;
        changes[bottom >> 8] -= 256 - (bottom & 255);
        changes[(bottom >> 8) + 1] -= bottom & 255;
        columnTop = Math.min(columnTop, top);
        columnBottom = Math.max(columnBottom, bottom);
      }
      const end = (columnBottom + 255) >> 8;
      for (let row = columnTop >> 8, held = 0; row < end; row++) {
        held = (held + changes[row]) | 0;
        changes[row] = 0;
        const index = row * width + column;
        pixels[index] = mix(pixels[index], ink, Math.imul(held, perSlice) >> 16);
      }
      changes[end] = changes[end + 1] = 0;
    }
  }
}
