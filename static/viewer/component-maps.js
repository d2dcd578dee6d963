// The scalp maps of the split view's rows. A canvas, or the painter for a set of channels, costs
// more to make than a map does to paint, so both are kept from one stretch to the next.
import { blankMap, mapPainter, wipeMap } from './scalp-map.js';
import { mapSites, placeOf } from './tools/scalp-field.js';

/** @import {Channel} from '../lib/types.js' */

/** About as many as a tall screen shows. */
const ROWS_PREPARED = 32;

export class ComponentMaps {
  /** One for each row that there has been.
   * @type {HTMLCanvasElement[]} */
  #canvases = [];
  #placesKey = '';
  /** @type {ReturnType<typeof mapPainter>} */
  #painter = null;

  /** Before the first stretch only: make what it is likely to need.
   * @param {Channel[]} channels The recording's. */
  prepare(channels) {
    if (this.#placesKey) return;
    const sites = mapSites(channels);
    const indices = typeof sites === 'string' ? [] : sites.map(({ index }) => index);
    const weights = indices.map((_, i) => Math.sin(i));
    const count = Math.min(indices.length, ROWS_PREPARED);
    this.begin(channels, indices, count).forEach((_, row) => this.paint(row, weights));
  }

  /** Empty canvases for a stretch's components; none where too few channels have a known place.
   * @param {Channel[]} channels The recording's.
   * @param {number[]} indices Of those that were decomposed.
   * @param {number} count */
  begin(channels, indices, count) {
    const places = indices.map((index) => placeOf(channels, channels[index]));
    const key = JSON.stringify(places);
    if (key !== this.#placesKey) this.#painter = mapPainter(places);
    this.#placesKey = key;
    if (!this.#painter) return [];
    this.#canvases.slice(0, count).forEach(wipeMap);
    while (this.#canvases.length < count) this.#canvases.push(blankMap());
    return this.#canvases.slice(0, count);
  }

  /** @param {number} row
   * @param {number[]} weights One for each channel that was decomposed. */
  paint(row, weights) {
    this.#painter?.(this.#canvases[row], weights);
  }
}
