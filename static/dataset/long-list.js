// What long lists share: drawing only a part, and ticking rows.
import { h } from '../lib/dom.js';

const STEP = 100;

/** Thousands of rows would make every keystroke of a search slow. */
export class Portion {
  #limit = STEP;
  #redraw;

  /** @param {() => void} redraw */
  constructor(redraw) {
    this.#redraw = redraw;
  }

  reset() {
    this.#limit = STEP;
  }

  /** @template Row
   * @param {Row[]} rows */
  of(rows) {
    return rows.slice(0, this.#limit);
  }

  /** @param {unknown[]} rows */
  footer({ length }) {
    const onclick = () => {
      this.#limit *= 2;
      this.#redraw();
    };
    const shown = `${this.#limit.toLocaleString('en')} of ${length.toLocaleString('en')} shown`;
    const parts = [h('span', { class: 'hint' }, shown), h('button', { onclick }, 'Show more')];
    return length > this.#limit && h('div', { class: 'row' }, parts);
  }
}

/** @template Key */
export class Selection {
  /** @type {Set<Key>} */
  #ticked = new Set();
  /** @type {Key[]} */
  #offered = [];
  /** @type {[Key, HTMLInputElement][]} */
  #boxes = [];
  /** @type {HTMLInputElement | null} */
  #allBox = null;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  get keys() {
    return [...this.#ticked];
  }

  /** @param {Key} key */
  has(key) {
    return this.#ticked.has(key);
  }

  /** Call before drawing the rows afresh.
   * @param {Key[]} keys
   * @param {Key[]} [kept] Those that may stay ticked; by default, none that a search has hidden. */
  offer(keys, kept = keys) {
    this.#offered = [...new Set(keys)];
    this.#ticked = new Set(kept.filter((key) => this.has(key)));
    this.#boxes = [];
  }

  /** @param {Key} key
   * @param {string} label */
  box(key, label) {
    const box = h('input', { type: 'checkbox', 'aria-label': label, checked: this.has(key) });
    box.onchange = () => this.#set([key], box.checked);
    this.#boxes.push([key, box]);
    return box;
  }

  /** Ticks all that is on offer, drawn or not.
   * @param {string} label */
  allBox(label) {
    const box = (this.#allBox = h('input', { type: 'checkbox', 'aria-label': label }));
    box.onchange = () => this.#set(this.#offered, box.checked);
    this.#showAll();
    return box;
  }

  /** @param {Key[]} keys
   * @param {boolean} ticked */
  #set(keys, ticked) {
    for (const key of keys) this.#ticked[ticked ? 'add' : 'delete'](key);
    for (const [key, box] of this.#boxes) box.checked = this.has(key);
    this.#showAll();
    this.#onChange();
  }

  #showAll() {
    if (!this.#allBox) return;
    const size = this.#offered.filter((key) => this.has(key)).length;
    this.#allBox.checked = size > 0 && size === this.#offered.length;
    this.#allBox.indeterminate = size > 0 && !this.#allBox.checked;
  }
}
