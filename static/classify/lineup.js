// One scorer's items, in the order of showing, with their answers. Each answer takes effect here
// at once and goes to the outbox with the next revision. Free of the DOM.
import { answerIn, describe, isGiven } from './answers.js';

/** @import {Edit, Entry} from '../lib/outbox-queue.js' */
/** @import {Display, Item} from '../lib/types.js' */
/** @import {Answer} from './answers.js' */

/** @typedef {{montage?: string | null, display?: Display | null}} Circumstances */

/** What the server does not keep of a scorer's way through the items. `split` has the items that
 * the split view was used on, where no answer says so yet.
 * @typedef {{item?: number, skipped?: number[], spent?: Record<string, number>,
 *   split?: number[]}} Bookmark */

/** Stretches of consecutive items on one recording, each starting later than the one before. They
 * follow from the order alone, so they cannot tell which item is a repeat.
 * @param {Item[]} items
 * @returns {Map<Item, Item[]>} The run of each item. */
function runsOf(items) {
  /** @type {Item[]} */
  let run = [];
  return new Map(
    items.map((item) => {
      const last = run.at(-1);
      const follows =
        last?.recording_id === item.recording_id &&
        last.practice === item.practice &&
        (item.start ?? 0) > (last.start ?? 0);
      if (!follows) run = [];
      run.push(item);
      return [item, run];
    }),
  );
}

/** As an item holds them.
 * @param {Circumstances} circumstances */
const keptOf = ({ montage = null, display = null }) => ({ answer_montage: montage, display });

export class Lineup {
  /** Practice items first. Skipped ones have moved to the end of their kind.
   * @type {Item[]} */
  items = [];
  /** Into `items`; their count once none is left. */
  position = 0;
  /** The ids of unanswered items that were put off, in the order of their return.
   * @type {number[]} */
  skipped = [];

  /** @type {Map<string, Item>} */
  #byPath = new Map();
  /** @type {Map<Item, Item[]>} */
  #runs = new Map();
  /** Milliseconds of reading, by item id, where that may be more than the server has.
   * @type {Map<number, number>} */
  #spent = new Map();
  /** The ids of items that the split view has been used on.
   * @type {Set<number>} */
  #split = new Set();
  /** The ids that the server gave last.
   * @type {Set<number>} */
  #listed = new Set();
  /** Latest last.
   * @type {{item: Item, before: Answer, earlier: Circumstances}[]} */
  #answers = [];

  /** @param {{id: number, order: string}} trial
   * @param {(edit: Edit) => void} submit */
  constructor({ id, order }, submit) {
    this.path = `/trials/${id}/items`;
    this.hasRuns = order === 'by_recording';
    this.submit = submit;
  }

  /** Take the server's items, with the edits on top that it does not have yet. A later call keeps
   * the order, and changes answers and flags, and which items are withdrawn.
   * @param {Item[]} items
   * @param {Entry[]} edits Oldest first; of any trial. */
  load(items, edits) {
    this.#followList(items);
    for (const item of items)
      Object.assign(this.#byPath.get(`${this.path}/${item.id}`) ?? {}, item);
    for (const edit of edits) this.apply(edit);
  }

  /** Drop the items that the server no longer lists, and add new ones at the end.
   * @param {Item[]} listed */
  #followList(listed) {
    const ids = new Set(listed.map(({ id }) => id));
    // An inserted item may be newer than the list.
    const stays = (/** @type {Item} */ { id }) => ids.has(id) || !this.#listed.has(id);
    const added = listed.filter(({ id }) => !this.#byPath.has(`${this.path}/${id}`));
    const kept = this.items.filter(stays);
    if (added.length > 0 || kept.length < this.items.length) {
      const { current } = this;
      const next = this.items.slice(this.position).find(stays);
      this.items = [...kept, ...added];
      this.#answers = this.#answers.filter(({ item }) => stays(item));
      this.#byPath = new Map(this.items.map((item) => [`${this.path}/${item.id}`, item]));
      if (this.hasRuns)
        this.#runs = runsOf(
          listed.map((item) => this.#byPath.get(`${this.path}/${item.id}`) ?? item),
        );
      if (kept.length > 0) this.goTo(next);
      if (current && current !== next) this.position = this.#unansweredFrom(this.position);
    }
    this.#listed = ids;
  }

  /** Add an item after `gap` others that are still to be answered, unless it is here already.
   * @param {Item} item
   * @param {number} gap */
  insert(item, gap) {
    const path = `${this.path}/${item.id}`;
    if (this.#byPath.has(path)) return;
    this.#byPath.set(path, item);
    const next = this.items.filter((other, i) => i > this.position && !isGiven(other))[gap];
    this.items.splice(next ? this.items.indexOf(next) : this.items.length, 0, item);
  }

  /** Take in an edit from the outbox. Gives whether it changed anything here.
   * @param {Entry} edit Of any trial. */
  apply({ path, body, revision = 0, storedRevision }) {
    const item = this.#byPath.get(path.slice(0, path.lastIndexOf('/')));
    if (!item) return false;
    if (path.endsWith('/flag')) {
      const before = item.flag;
      item.flag = body?.reason ?? null;
      return item.flag !== before;
    }
    if (!body || revision <= item.revision || storedRevision !== undefined) return false;
    Object.assign(item, answerIn(body), keptOf(body), { revision, reading_ms: body.reading_ms });
    item.reason = body.reason ?? null;
    return true;
  }

  /** Add what a bookmark knows, and stay on the current item.
   * @param {Bookmark} bookmark */
  merge({ skipped = [], spent = {}, split = [] }) {
    const { current } = this;
    for (const id of split) this.#split.add(id);
    for (const id of skipped) {
      if (!this.skipped.includes(id)) this.#putOff(this.#byPath.get(`${this.path}/${id}`));
    }
    for (const [id, ms] of Object.entries(spent)) {
      this.#spent.set(Number(id), Math.max(ms, this.#spent.get(Number(id)) ?? 0));
    }
    this.goTo(current);
  }

  /** Go to where the scorer left off, or else to the first item without an answer.
   * @param {Bookmark} bookmark */
  resume(bookmark) {
    this.merge(bookmark);
    this.position = this.#unansweredFrom(
      Math.max(
        0,
        this.items.findIndex(({ id }) => id === bookmark.item),
      ),
    );
  }

  /** Null once the answers hold all that there is to keep.
   * @returns {Bookmark | null} */
  get bookmark() {
    const open = new Set(this.items.filter((item) => !isGiven(item)).map(({ id }) => id));
    const split = this.items
      .filter(({ id, display }) => this.#split.has(id) && !display?.ica_used)
      .map(({ id }) => id);
    if (open.size + split.length === 0) return null;
    return {
      split,
      item: this.current?.id,
      skipped: this.skipped.filter((id) => open.has(id)),
      spent: Object.fromEntries([...this.#spent].filter(([id, ms]) => ms > 0 && open.has(id))),
    };
  }

  /** @returns {Item | undefined} */
  get current() {
    return this.items[this.position];
  }

  /** What an answer to the current item would lead to.
   * @returns {Item | undefined} */
  get upcoming() {
    const { current } = this;
    const waits = (/** @type {Item} */ item) =>
      item !== current && !isGiven(item) && !this.skipped.includes(item.id);
    // Boxes that were passed over by a click come before the next recording.
    const { run } = this;
    const inRun =
      run.slice(run.findIndex((item) => item === current)).find(waits) ?? run.find(waits);
    return inRun ?? this.items[this.#unansweredFrom(this.position + 1, current)];
  }

  /** The items that are shown together, in time order: the current one and any others of its run. */
  get run() {
    const { current } = this;
    return current ? (this.#runs.get(current) ?? [current]) : [];
  }

  /** The item answered last in this visit. */
  get lastAnswered() {
    return this.#answers.at(-1)?.item;
  }

  /** @param {boolean} practice Counts those items, or the others. */
  progress(practice) {
    const items = this.items.filter((item) => item.practice === practice);
    return { done: items.filter(isGiven).length, total: items.length };
  }

  /** Such as "Item 3". Practice items have numbers of their own.
   * @param {Item} item */
  nameOf(item) {
    const number =
      this.items.filter(({ practice }) => practice === item.practice).indexOf(item) + 1;
    return `${item.practice ? 'Practice item' : 'Item'} ${number}`;
  }

  /** Milliseconds of reading, over all visits.
   * @param {Item} item */
  timeOn = (item) => Math.max(this.#spent.get(item.id) ?? 0, item.reading_ms ?? 0);

  /** @param {Item} item
   * @param {number} milliseconds In all. */
  setTimeOn(item, milliseconds) {
    this.#spent.set(item.id, milliseconds);
  }

  /** Every later answer to the item says that the split view was used.
   * @param {Item} item */
  noteSplit(item) {
    this.#split.add(item.id);
  }

  /** @param {Partial<Answer>} answer
   * @param {Circumstances} circumstances */
  answer(answer, circumstances) {
    const item = this.current;
    if (!item) return;
    const earlier = { montage: item.answer_montage, display: item.display };
    this.#answers.push({ item, before: answerIn(item), earlier });
    this.skipped = this.skipped.filter((id) => id !== item.id);
    this.#send(item, answerIn(answer), circumstances);
    this.goTo(this.upcoming);
  }

  /** @param {Item} item
   * @param {string | null} reason Null takes the flag back. */
  flag(item, reason) {
    item.flag = reason;
    const what = reason ? `flagged “${reason}”` : 'flag taken back';
    this.submit({
      method: reason ? 'PUT' : 'DELETE',
      path: `${this.path}/${item.id}/flag`,
      body: reason ? { reason } : undefined,
      summary: `${this.nameOf(item)}: ${what}`,
    });
  }

  /** A reason may come before the answer, and stays when that changes.
   * @param {Item} item
   * @param {string | null} reason */
  explain(item, reason) {
    item.reason = reason;
    this.#send(item, answerIn(item), { montage: item.answer_montage, display: item.display });
  }

  /** Take the last answer back, and return to its item. */
  undo() {
    const last = this.#answers.pop();
    if (!last) return;
    this.#send(last.item, last.before, last.earlier);
    this.goTo(last.item);
  }

  /** @param {Item | undefined} item Undefined is the end. */
  goTo(item) {
    this.position = item ? this.items.indexOf(item) : this.items.length;
  }

  back() {
    this.position = Math.max(0, this.position - 1);
  }

  /** Put an unanswered item off to the end, or step past an answered one. */
  skip() {
    const { current, upcoming } = this;
    if (this.#putOff(current)) {
      this.goTo(upcoming && upcoming.practice === current?.practice ? upcoming : current);
    } else if (++this.position >= this.items.length) {
      this.position = this.#unansweredFrom(0);
    }
  }

  /** @param {Item | undefined} item */
  #putOff(item) {
    if (!item || isGiven(item)) return false;
    const others = this.items.filter((other) => other !== item);
    others.splice(item.practice ? this.progress(true).total - 1 : others.length, 0, item);
    this.items = others;
    this.skipped = [...this.skipped.filter((id) => id !== item.id), item.id];
    return true;
  }

  /** Searches on from `from`, then from the beginning. Practice comes before all else.
   * @param {number} from
   * @param {Item} [except] */
  #unansweredFrom(from, except) {
    const waits = (/** @type {Item} */ item) => item !== except && !isGiven(item);
    const practice = this.items.some((item) => item.practice && waits(item));
    for (let step = 0; step < this.items.length; step++) {
      const index = (from + step) % this.items.length;
      if (waits(this.items[index]) && this.items[index].practice === practice) return index;
    }
    return this.items.length;
  }

  /** @param {Item} item
   * @param {Answer} answer
   * @param {Circumstances} circumstances */
  #send(item, answer, { montage = null, display = null }) {
    // What has been seen cannot be taken back, even with the answer.
    if (this.#split.has(item.id) || item.display?.ica_used) {
      display = { ...(display ?? item.display), ica_used: true };
    }
    Object.assign(item, answer, keptOf({ montage, display }));
    const { reason } = item;
    const said =
      [describe(answer), reason && `“${reason}”`].filter(Boolean).join(', ') || 'answer taken back';
    this.submit({
      method: 'PUT',
      path: `${this.path}/${item.id}/classification`,
      body: {
        ...answer,
        ...(reason && { reason }),
        ...(this.skipped.length > 0 && { after_skip: true }),
        montage,
        display,
        reading_ms: this.timeOn(item),
      },
      revision: ++item.revision,
      summary: `${this.nameOf(item)}: ${said}`,
    });
  }
}
