// Where one user's unsent edits lie: in the browser's storage, which all tabs share, and parsed
// in memory. Each entry has a storage key of its own, so tabs never overwrite each other's.

/** @import {Edit, Entry} from './outbox-queue.js' */

export class Shelf {
  /** @type {Map<string, Entry>} */
  #entries = new Map();
  /** Keys of the entries that the storage would not take.
   * @type {Set<string>} */
  #volatile = new Set();
  /** The newest entry that this tab has known for each path, sent or not.
   * @type {Map<string, Entry>} */
  #newest = new Map();
  /** @type {Map<string, string>} */
  #refusals = new Map();
  #lastOrder = 0;

  /** @param {number} userId
   * @param {Storage | null} storage
   * @param {(entry: Entry) => void} onForeign Another tab has made an edit. */
  constructor(userId, storage, onForeign) {
    this.prefix = `eegnet.outbox.${userId}.`;
    this.storage = storage;
    this.onForeign = onForeign;
  }

  get size() {
    return this.#entries.size;
  }

  /** Whether closing the page would lose an edit. */
  get isVolatile() {
    return this.#volatile.size > 0;
  }

  /** Why one of the entries was refused, if any was.
   * @returns {string | undefined} */
  get refusal() {
    return this.#refusals.values().next().value;
  }

  /** Oldest first. */
  entries = () => [...this.#entries.values()].sort((a, b) => (a.key < b.key ? -1 : 1));

  /** A later edit of the same thing, if its author has made one.
   * @param {Entry} entry */
  successorOf({ path, key }) {
    const newest = this.#newest.get(path);
    return newest && newest.key > key ? newest : undefined;
  }

  /** @param {Edit} edit */
  add(edit) {
    // Later than every entry, even when the clock has been set back.
    const order = String(Math.max(Date.now(), this.#lastOrder + 1)).padStart(15, '0');
    const entry = { ...edit, key: `${this.prefix}${order}.${Math.random().toString(36).slice(2)}` };
    this.put(entry);
    return entry;
  }

  /** @param {Entry} entry */
  put(entry) {
    this.#hold(entry);
    this.#volatile.add(entry.key);
    try {
      this.storage?.setItem(entry.key, JSON.stringify(entry));
      if (this.storage) this.#volatile.delete(entry.key);
    } catch {
      // The storage is full. The entry stays in memory, and isVolatile says so.
    }
  }

  /** @param {string} key */
  remove(key) {
    this.#release(key);
    this.storage?.removeItem(key);
  }

  /** The entry as it is now: another tab may have sent it since.
   * @param {string} key */
  fresh(key) {
    if (this.storage && !this.#volatile.has(key)) this.take(key, this.storage.getItem(key));
    return this.#entries.get(key);
  }

  /** Read the whole storage. Needed only where its events may have been missed. */
  scan() {
    const keys = new Set(this.#entries.keys());
    for (let i = 0; i < (this.storage?.length ?? 0); i++) keys.add(this.storage?.key(i) ?? '');
    for (const key of [...keys].sort()) if (key.startsWith(this.prefix)) this.fresh(key);
  }

  /** Note what the storage holds, or held, under a key.
   * @param {string} key
   * @param {string | null} json */
  take(key, json) {
    const entry = parse(json);
    if (entry?.key !== key) return this.#release(key);
    const isNew = key > (this.#newest.get(entry.path)?.key ?? '');
    this.#hold(entry);
    if (isNew) this.onForeign(entry);
  }

  /** @param {Entry} entry */
  #hold(entry) {
    const { key, path, refusal } = entry;
    this.#entries.set(key, entry);
    if (refusal) this.#refusals.set(key, refusal);
    else this.#refusals.delete(key);
    if (!this.successorOf(entry)) this.#newest.set(path, entry);
    this.#lastOrder = Math.max(this.#lastOrder, parseInt(key.slice(this.prefix.length), 10) || 0);
  }

  /** @param {string} key */
  #release(key) {
    for (const holder of [this.#entries, this.#volatile, this.#refusals]) holder.delete(key);
  }
}

/** @param {string | null} json
 * @returns {Entry | null} */
function parse(json) {
  try {
    return JSON.parse(json ?? 'null');
  } catch {
    return null;
  }
}
