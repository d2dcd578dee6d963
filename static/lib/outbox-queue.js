// Sends one user's unsent edits, oldest first, until the server has them. Free of the DOM.
import { Shelf } from './outbox-shelf.js';

/** @typedef {object} Edit
 * @property {'PUT' | 'DELETE'} method
 * @property {string} path What it changes. An edit holds the whole new state, so sending it twice
 *   is harmless, and a later edit of the path makes it needless.
 * @property {Record<string, any>} [body]
 * @property {number} [revision] Goes into the body, or into the query where there is none.
 * @property {string} summary Names the edit to its author.
 * @property {string} [group] Ties a recording's marks to its "done".
 * @property {boolean} [completesGroup] Waits until the server has its group's earlier edits. */

/** @typedef {Edit & {key: string, refusal?: string, storedRevision?: number}} Entry */

/** @typedef {(method: string, path: string, body?: unknown) => Promise<unknown>} Send */

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;
/** After so many in a row it is the server that fails, not the edits. */
const MOST_FAILURES = 3;

/** Whether eegnet itself (not a proxy) said no, for a reason that waiting will not cure.
 * @param {any} error */
const isRefusal = ({ status, code }) =>
  status >= 400 && status < 500 && ![401, 408, 429].includes(status) && code !== 'http';

/** @param {any} error */
function troubleOf({ status, message }) {
  if (status === 401) return 'You are signed out.';
  return status ? String(message) : 'The server cannot be reached.';
}

export class OutboxQueue {
  /** Why an edit has to be tried again, or null.
   * @type {string | null} */
  trouble = null;

  /** How often each entry has failed, by key. Those that keep failing go behind the others.
   * @type {Map<string, number>} */
  #failures = new Map();
  /** @type {Promise<void> | null} */
  #sending = null;
  #stopped = false;
  #retryMs = FIRST_RETRY_MS;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** `onEdit` hears of each new edit, whichever tab made it.
   * @param {{userId: number, storage: Storage | null, send: Send, onChange: () => void,
   *   onEdit: (entry: Entry) => void}} parts */
  constructor({ userId, storage, send, onChange, onEdit }) {
    this.send = send;
    this.onChange = onChange;
    this.onEdit = onEdit;
    this.shelf = new Shelf(userId, storage, onEdit);
    this.shelf.scan();
  }

  /** @param {Edit} edit */
  add(edit) {
    this.onEdit(this.shelf.add(edit));
    return this.flush();
  }

  /** Send the refused edits again, numbered so as to win over what the server holds. */
  retryRefused() {
    this.shelf.scan();
    for (const { refusal, storedRevision, ...entry } of this.shelf.entries()) {
      if (!refusal) continue;
      if (storedRevision !== undefined) entry.revision = storedRevision + 1;
      this.shelf.put(entry);
    }
    return this.flush();
  }

  /** @param {string} key */
  discard(key) {
    this.shelf.remove(key);
    return this.flush();
  }

  /** Follow a change that another tab has made to the storage. That tab sends its own edits; this
   * one steps in only if they are still there after a pause.
   * @param {{key: string | null, newValue: string | null}} change */
  onStorage({ key, newValue }) {
    const { shelf } = this;
    if (key === null) {
      // The storage has been cleared, which is no sign that anything was sent.
      shelf.entries().forEach((entry) => shelf.put(entry));
    } else if (key.startsWith(shelf.prefix)) {
      shelf.take(key, newValue);
      shelf.fresh(key);
    } else {
      return;
    }
    this.onChange();
    this.#flushLater();
  }

  /** Send what waits. Resolves when all is sent or sending has stalled. */
  flush() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.onChange();
    // The pause lets #sending be set before the run can clear it.
    return (this.#sending ??= Promise.resolve().then(() => this.#run()));
  }

  stop() {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #flushLater() {
    if (!this.#stopped) this.#timer ??= setTimeout(() => this.flush(), this.#retryMs);
  }

  async #run() {
    /** Why, by key. Each entry fails once at most in a run.
     * @type {Map<string, string>} */
    const failed = new Map();
    try {
      for (let more = true; more;) more = await this.#sendAll(failed);
    } finally {
      this.#sending = null;
    }
    this.trouble = [...failed].findLast(([key]) => this.shelf.fresh(key))?.[1] ?? null;
    if (this.shelf.size === 0) this.#failures.clear();
    this.onChange();
    // An edit may have come in just as the run ended.
    if (this.shelf.entries().some((entry) => this.#isDue(entry))) this.#flushLater();
    this.#retryMs = this.trouble ? Math.min(2 * this.#retryMs, LONGEST_RETRY_MS) : FIRST_RETRY_MS;
  }

  /** @param {Entry} entry */
  #isDue({ refusal, completesGroup, key, group, path }) {
    if (refusal || !completesGroup) return !refusal;
    return !this.shelf.entries().some((e) => e.key < key && e.group === group && e.path !== path);
  }

  /** One pass over what waits now.
   * @param {Map<string, string>} failed
   * @returns {Promise<boolean>} Whether another pass could get further. */
  async #sendAll(failed) {
    const failures = (/** @type {Entry} */ { key }) => this.#failures.get(key) ?? 0;
    const entries = this.shelf.entries();
    /** @type {Map<string, Entry[]>} */
    const byPath = new Map(entries.map(({ path }) => [path, []]));
    for (const entry of entries) byPath.get(entry.path)?.push(entry);
    let [tried, inARow] = [false, 0];
    for (const { key } of entries.sort((a, b) => failures(a) - failures(b))) {
      if (this.#stopped) return false;
      const entry = this.shelf.fresh(key);
      if (!entry || failed.has(key) || !this.#isDue(entry)) continue;
      tried = true;
      try {
        await this.#deliver(entry, byPath.get(entry.path) ?? []);
        inARow = 0;
        if (failed.size === 0) this.trouble = null;
      } catch (/** @type {any} */ error) {
        failed.set(key, (this.trouble = troubleOf(error)));
        if (error.status === 0 || error.status === 401) return false;
        this.#failures.set(key, failures(entry) + 1);
        if (++inARow === MOST_FAILURES) return false;
      }
      this.onChange();
    }
    return tried;
  }

  /** Throws if the entry must be tried again.
   * @param {Entry} entry
   * @param {Entry[]} ofPath */
  async #deliver(entry, ofPath) {
    const { shelf } = this;
    const { method, path, body, revision, key } = entry;
    const replaced = ofPath.filter((other) => other.key < key);
    try {
      if (body) await this.send(method, path, { ...body, revision });
      else await this.send(method, revision === undefined ? path : `${path}?revision=${revision}`);
    } catch (/** @type {any} */ error) {
      if (!isRefusal(error)) throw error;
      // If the entry has gone, another tab sent it first, and then its successors.
      if (!shelf.fresh(key)) return;
      if (error.stored && shelf.successorOf(entry)) return shelf.remove(key);
      const refusal = error.stored ? 'It was changed in another window.' : error.message;
      shelf.put({ ...entry, refusal, storedRevision: error.stored?.revision });
      for (const old of replaced) if (shelf.fresh(old.key)?.refusal) shelf.remove(old.key);
      return;
    }
    // Sending the older ones after this would undo it.
    for (const sent of [...replaced, entry]) shelf.remove(sent.key);
    // Where no revision guards it, this copy may have overwritten what another tab sent meanwhile.
    const successor = revision === undefined && shelf.successorOf(entry);
    if (successor && !shelf.fresh(successor.key)) shelf.put(successor);
  }
}
