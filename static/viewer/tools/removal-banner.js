// Which components are out of the traces, and the banner that says so for as long as any is.
import { fill, h } from '../../lib/dom.js';
import { companionsOf } from './companions.js';
import { Removal } from './removal.js';

/** @import {Components, Recording} from '../../lib/types.js' */
/** @import {Row} from '../montage.js' */

const MOST_NAMES = 5;

/** @param {number[]} components Counted from 0. */
const namesOf = (components) => components.map((k) => `IC${k + 1}`).join(', ');

export class RemovalBanner {
  /** @type {Removal | null} */
  removal = null;

  /** @type {Components | null} */
  #ica = null;
  #stretch = '';
  #text = h('span', { role: 'status' });
  #reset;
  #alsoButton;
  /** @type {number[]} */
  #companions = [];

  /** @param {() => void} reset
   * @param {() => void} takeCompanions */
  constructor(reset, takeCompanions) {
    this.#alsoButton = h('button', { type: 'button', onclick: takeCompanions });
    this.#reset = h('button', { type: 'button', onclick: reset }, 'Put back');
    this.element = h(
      'div',
      { class: 'removal-banner', hidden: true },
      this.#text,
      this.#alsoButton,
      this.#reset,
    );
  }

  /** As "IC1, IC3"; '' while none is out. */
  get names() {
    return namesOf(this.removal?.components ?? []);
  }

  get caption() {
    return this.removal ? `Not the raw EEG: ${this.names} of ${this.#stretch} taken out` : '';
  }

  /** Take a component out, or put it back.
   * @param {Components} ica
   * @param {string} stretch Where it came from, in words.
   * @param {number} k */
  toggle(ica, stretch, k) {
    const before = this.removal?.ica === ica ? this.removal.components : [];
    const after = before.includes(k) ? before.filter((other) => other !== k) : [...before, k];
    this.#stretch = stretch;
    this.#takeOut(ica, after);
  }

  /** Take out as well the components that burst together with those that are out. */
  takeCompanions() {
    const { removal } = this;
    if (removal && this.#ica)
      this.#takeOut(this.#ica, [...removal.components, ...this.#companions]);
  }

  /** @param {Components} ica
   * @param {number[]} components */
  #takeOut(ica, components) {
    components.sort((a, b) => a - b);
    this.#ica = ica;
    this.removal = components.length > 0 ? new Removal(ica, components) : null;
    this.#companions = this.removal ? companionsOf(ica, components) : [];
  }

  /** Beside the split view the banner holds a hint, so that a click never shifts the rows.
   * @param {boolean} isSplit
   * @param {Recording | null} recording
   * @param {Row[]} rows */
  show(isSplit, recording, rows) {
    const { element, removal, caption } = this;
    let text = isSplit ? 'Click a component to take it out of the traces.' : '';
    if (removal && recording) {
      const used = new Set(removal.ica.indices);
      const shown = new Set(rows.flatMap(({ terms }) => terms.map(({ index }) => index)));
      const raw = [...shown].filter((i) => !used.has(i)).map((i) => recording.channels[i].label);
      const more = raw.length > MOST_NAMES ? ` and ${raw.length - MOST_NAMES} more` : '';
      const list = raw.slice(0, MOST_NAMES).join(', ') + more;
      text = `${caption}, on every page.${list && ` Left as recorded: ${list}.`}`;
      if (this.#companions.length > 0) text += ' Part is still in, and can look like a spike.';
    }
    if (text === this.#text.textContent) return;
    element.hidden = !text;
    this.#reset.hidden = !removal;
    this.#alsoButton.hidden = !removal || this.#companions.length === 0;
    const few = this.#companions.length <= MOST_NAMES;
    fill(
      this.#alsoButton,
      `Also take out ${few ? namesOf(this.#companions) : `${this.#companions.length} more`}`,
    );
    if (removal) element.dataset.caption = caption;
    else delete element.dataset.caption;
    fill(this.#text, text);
  }
}
