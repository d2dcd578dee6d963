// Anti-aliased lines, drawn straight into pixels. Free of the DOM.
//
// A browser strokes a long path slowly, and many times more slowly when it is over a pixel wide.
// Here each piece of a line adds the area that it covers to each pixel, so that a trace has the
// same weight at every slope and shows no joints.

/** A pixel of ImageData, as a little-endian machine reads it.
 * @param {number[]} rgb */
export const pixelOf = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;

export class Raster {
  /** Lines stop above this row of pixels. */
  floor = 0;
  /** In pixels. */
  penWidth = 1;
  /** From pixelOf(). */
  ink = 0;

  /** How much of each pixel is inked, out of 255. */
  #cover;
  /** What lies under the ink, in each column. */
  #backdrop;
  #x = NaN;
  #y = NaN;

  /** @param {number} width
   * @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = this.floor = height;
    this.pixels = new Int32Array(width * height);
    this.#cover = new Uint8Array(width * height);
    this.#backdrop = new Int32Array(width);
  }

  /** Wipe the rows from `top` to just above `bottom`, and give each the same pixels. Lines blend
   * with the topmost such band.
   * @param {Int32Array} row
   * @param {number} top
   * @param {number} bottom */
  fillRows(row, top, bottom) {
    if (top === 0) this.#backdrop.set(row);
    for (let y = top; y < bottom; y++) this.pixels.set(row, y * this.width);
    this.#cover.fill(0, top * this.width, bottom * this.width);
  }

  /** The next point starts a new line. */
  lift() {
    this.#y = NaN;
  }

  /** Draw on from the last point, which must not lie to the right. A `y` of NaN lifts the pen.
   * @param {number} x
   * @param {number} y */
  lineTo(x, y) {
    const fromX = this.#x;
    const fromY = this.#y;
    this.#x = x;
    this.#y = y;
    const across = x - fromX;
    const down = y - fromY;
    if (down > across) this.#steep(fromY, y, fromX, across / down);
    else if (-down > across) this.#steep(y, fromY, x, across / down);
    else if (across > 0 && !Number.isNaN(down)) this.#shallow(fromX, x, fromY, down / across);
  }

  /** Row by row.
   * @param {number} top
   * @param {number} bottom
   * @param {number} x At the top.
   * @param {number} slope Columns a row. */
  #steep(top, bottom, x, slope) {
    const half = 0.5 * this.penWidth * Math.sqrt(1 + slope * slope);
    const { width } = this;
    const end = bottom < this.floor ? bottom : this.floor;
    for (let at = top > 0 ? top : 0; at < end;) {
      const row = at | 0;
      const next = row + 1 < end ? row + 1 : end;
      const centre = x + (0.5 * (at + next) - top) * slope;
      const right = centre + half < width ? centre + half : width;
      const weight = 255 * (next - at);
      for (let left = centre > half ? centre - half : 0; left < right;) {
        const column = left | 0;
        const edge = column + 1 < right ? column + 1 : right;
        this.#add(row * width + column, column, weight * (edge - left));
        left = edge;
      }
      at = next;
    }
  }

  /** Column by column.
   * @param {number} left
   * @param {number} right
   * @param {number} y At the left.
   * @param {number} slope Rows a column. */
  #shallow(left, right, y, slope) {
    const half = 0.5 * this.penWidth * Math.sqrt(1 + slope * slope);
    const { width, floor } = this;
    const end = right < width ? right : width;
    for (let at = left > 0 ? left : 0; at < end;) {
      const column = at | 0;
      const next = column + 1 < end ? column + 1 : end;
      const centre = y + (0.5 * (at + next) - left) * slope;
      const bottom = centre + half < floor ? centre + half : floor;
      const weight = 255 * (next - at);
      for (let top = centre > half ? centre - half : 0; top < bottom;) {
        const row = top | 0;
        const edge = row + 1 < bottom ? row + 1 : bottom;
        this.#add(row * width + column, column, weight * (edge - top));
        top = edge;
      }
      at = next;
    }
  }

  /** @param {number} index
   * @param {number} column
   * @param {number} area Out of 255. */
  #add(index, column, area) {
    const sum = this.#cover[index] + ((area + 0.5) | 0);
    const cover = (sum | ((255 - sum) >> 31)) & 255; // At most 255, without a branch.
    this.#cover[index] = cover;
    const share = cover + (cover >> 7);
    const under = this.#backdrop[column];
    const { ink } = this;
    // Red and blue are mixed in one multiplication.
    const redBlue = Math.imul(ink & 0xff00ff, share) + Math.imul(under & 0xff00ff, 256 - share);
    const green = (ink & 0xff00) * share + (under & 0xff00) * (256 - share);
    this.pixels[index] = (255 << 24) | ((redBlue >>> 8) & 0xff00ff) | ((green >> 8) & 0xff00);
  }
}
