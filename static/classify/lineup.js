// One scorer's items, in the order of showing, with their answers. Each answer takes effect here
// at once and goes to the outbox with the next revision. Free of the DOM.

/** @import {Edit} from '../lib/outbox-queue.js' */
/** @import {Display, Item} from '../lib/types.js' */

/** @typedef {{montage: string, display: Display, reading_ms: number}} Circumstances */

export class Lineup {
  /** Skipped items have moved to the end.
   * @type {Item[]} */
  items = [];
  /** Into `items`; their count once none is left. */
  position = 0;
  /** The ids of unanswered items that were put off, in the order of their return.
   * @type {number[]} */
  skipped = [];

  /** Latest last.
   * @type {{item: Item, before: string | null, circumstances: Circumstances}[]} */
  #answers = [];

  /** @param {number} trialId
   * @param {(edit: Edit) => void} submit */
  constructor(trialId, submit) {
    this.path = `/trials/${trialId}/items`;
    this.submit = submit;
  }

  /** Take the server's items, with the answers on top that it does not have yet, and go to the
   * first without an answer.
   * @param {Item[]} items
   * @param {Edit[]} edits Oldest first; of any trial.
   * @param {number[]} skipped */
  load(items, edits, skipped) {
    const byPath = new Map(items.map((item) => [this.#pathOf(item), item]));
    for (const { path, body, revision = 0 } of edits) {
      const item = byPath.get(path);
      if (item && revision > item.revision) Object.assign(item, { class: body?.class, revision });
    }
    this.items = items;
    this.skipped = [];
    this.#answers = [];
    for (const id of skipped) this.#putOff(items.find((item) => item.id === id));
    this.position = this.#unansweredFrom(0);
  }

  /** @returns {Item | undefined} */
  get current() {
    return this.items[this.position];
  }

  /** What an answer to the current item would lead to.
   * @returns {Item | undefined} */
  get upcoming() {
    return this.items[this.#unansweredFrom(this.position + 1)];
  }

  get answered() {
    return this.items.filter((item) => item.class !== null).length;
  }

  /** The item answered last in this visit. */
  get lastAnswered() {
    return this.#answers.at(-1)?.item;
  }

  /** @param {string} name
   * @param {Circumstances} circumstances */
  answer(name, circumstances) {
    const item = this.current;
    if (!item) return;
    this.#answers.push({ item, before: item.class, circumstances });
    this.skipped = this.skipped.filter((id) => id !== item.id);
    this.#send(item, name, circumstances);
    this.position = this.#unansweredFrom(this.position + 1);
  }

  /** Take the last answer back, and return to its item. */
  undo() {
    const last = this.#answers.pop();
    if (!last) return;
    const restored = this.#answers.findLast(({ item }) => item === last.item);
    this.#send(last.item, last.before, restored?.circumstances);
    this.position = this.items.indexOf(last.item);
  }

  back() {
    this.position = Math.max(0, this.position - 1);
  }

  /** Put an unanswered item off to the end, or step past an answered one. */
  skip() {
    if (this.#putOff(this.current)) {
      const next = this.#unansweredFrom(this.position);
      // When only this one is left ahead, those that were passed by going back come first.
      this.position = next === this.items.length - 1 ? this.#unansweredFrom(0) : next;
    } else if (++this.position >= this.items.length) {
      this.position = this.#unansweredFrom(0);
    }
  }

  /** @param {Item | undefined} item */
  #putOff(item) {
    if (!item || item.class !== null) return false;
    this.items = [...this.items.filter((other) => other !== item), item];
    this.skipped = [...this.skipped.filter((id) => id !== item.id), item.id];
    return true;
  }

  /** Searches on from `from`, then from the beginning.
   * @param {number} from */
  #unansweredFrom(from) {
    for (let step = 0; step < this.items.length; step++) {
      const index = (from + step) % this.items.length;
      if (this.items[index].class === null) return index;
    }
    return this.items.length;
  }

  /** @param {Item} item */
  #pathOf = (item) => `${this.path}/${item.id}/classification`;

  /** @param {Item} item
   * @param {string | null} name
   * @param {Circumstances} [circumstances] */
  #send(item, name, circumstances) {
    item.class = name;
    this.submit({
      method: 'PUT',
      path: this.#pathOf(item),
      body: { class: name, ...circumstances },
      revision: ++item.revision,
      summary: `Item ${this.items.indexOf(item) + 1}: ${name ?? 'answer taken back'}`,
    });
  }
}
