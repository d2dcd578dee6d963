// One user's unsent edits, kept in the browser's storage and sent in order. Free of the DOM.

/** @typedef {object} Edit
 * @property {'PUT' | 'DELETE'} method
 * @property {string} path What it changes. Sending an edit twice must be harmless.
 * @property {Record<string, any>} [body]
 * @property {number} [revision] Goes into the body, or into the query where there is none.
 * @property {string} summary Names the edit to its author.
 * @property {string} [group] Ties a recording's marks to its "done".
 * @property {boolean} [completesGroup] Is held back while an edit of its group stands refused. */

/** @typedef {Edit & {key: string, refusal?: string, storedRevision?: number}} Entry */

/** @typedef {(method: string, path: string, body?: unknown) => Promise<unknown>} Send */

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 8000;

/** Whether eegnet itself (not a proxy) said no, for a reason that waiting will not cure.
 * @param {any} error */
const isRefusal = ({ status, code }) =>
  status >= 400 && status < 500 && ![401, 408, 429].includes(status) && code !== 'http';

export class OutboxQueue {
  /** Why sending has stalled, or null.
   * @type {string | null} */
  trouble = null;

  /** Entries that the storage would not take.
   * @type {Map<string, Entry>} */
  #inMemory = new Map();
  #sending = false;
  #stopped = false;
  #retryMs = FIRST_RETRY_MS;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** Each entry has a storage key of its own, so tabs never overwrite each other's.
   * @param {{userId: number, storage: Storage | null, send: Send, onChange: () => void}} parts */
  constructor({ userId, storage, send, onChange }) {
    this.prefix = `eegnet.outbox.${userId}.`;
    this.storage = storage;
    this.send = send;
    this.onChange = onChange;
  }

  /** Oldest first, refused ones included.
   * @returns {Entry[]} */
  entries() {
    const entries = new Map();
    for (let i = 0; i < (this.storage?.length ?? 0); i++) {
      const key = this.storage?.key(i);
      if (key?.startsWith(this.prefix)) entries.set(key, this.#read(key));
    }
    return [...new Map([...entries, ...this.#inMemory]).values()]
      .filter(Boolean)
      .sort((a, b) => (a.key < b.key ? -1 : 1));
  }

  /** Whether closing the page would lose an edit. */
  get isVolatile() {
    return this.#inMemory.size > 0;
  }

  /** @param {Edit} edit */
  add(edit) {
    // Later than every entry, even when the clock has been set back.
    const latest = parseInt(this.entries().at(-1)?.key.slice(this.prefix.length) ?? '0', 10);
    const order = String(Math.max(Date.now(), latest + 1)).padStart(15, '0');
    this.#write({ ...edit, key: `${this.prefix}${order}.${Math.random().toString(36).slice(2)}` });
    return this.flush();
  }

  /** Send the refused edits again, numbered so as to win over what the server holds. */
  retryRefused() {
    for (const { refusal, storedRevision, ...entry } of this.entries()) {
      if (!refusal) continue;
      if (storedRevision !== undefined) entry.revision = storedRevision + 1;
      this.#write(entry);
    }
    return this.flush();
  }

  /** @param {string} key */
  discard(key) {
    this.#remove(key);
    this.onChange();
  }

  /** Send what waits. Resolves when all is sent or sending has stalled; at once if under way. */
  async flush() {
    clearTimeout(this.#timer);
    this.onChange();
    if (this.#sending) return;
    this.#sending = true;
    while (!this.#stopped) {
      const entry = this.entries().find(({ refusal }) => !refusal);
      this.trouble = entry ? await this.#deliver(entry) : null;
      this.onChange();
      if (!entry || this.trouble) break;
      this.#retryMs = FIRST_RETRY_MS;
    }
    this.#sending = false;
    if (this.trouble) this.flushLater();
  }

  /** Try again after a pause, which grows while the trouble lasts. */
  flushLater() {
    clearTimeout(this.#timer);
    if (this.#stopped) return;
    this.#timer = setTimeout(() => this.flush(), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LONGEST_RETRY_MS);
  }

  stop() {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  /** @param {Entry} entry
   * @returns {Promise<string | null>} Why it must be tried again, or null once it is dealt with. */
  async #deliver(entry) {
    const { method, path, body, revision } = entry;
    const earlier = this.entries().filter(({ key }) => key < entry.key);
    // Its author has replaced these, and sending them later would undo that.
    for (const old of earlier) if (old.path === path) this.#remove(old.key);
    if (entry.completesGroup && earlier.some((e) => e.group === entry.group && e.path !== path)) {
      this.#write({ ...entry, refusal: 'A mark on that recording is not saved.' });
      return null;
    }
    try {
      if (body) await this.send(method, path, { ...body, revision });
      else await this.send(method, revision === undefined ? path : `${path}?revision=${revision}`);
      this.#remove(entry.key);
    } catch (/** @type {any} */ error) {
      if (error.status === 401) return 'You are signed out.';
      if (!isRefusal(error)) return error.status ? error.message : 'The server cannot be reached.';
      // If the entry has gone, another tab sent it first, and then its successors.
      if (!this.entries().some(({ key }) => key === entry.key)) return null;
      const storedRevision = error.stored?.revision;
      const refusal = error.stored ? 'It was changed in another window.' : error.message;
      this.#write({ ...entry, refusal, storedRevision });
    }
    return null;
  }

  /** @param {string} key
   * @returns {Entry | null} */
  #read(key) {
    try {
      const entry = JSON.parse(this.storage?.getItem(key) ?? '');
      return entry.key === key ? entry : null;
    } catch {
      return null;
    }
  }

  /** @param {Entry} entry */
  #write(entry) {
    this.#inMemory.set(entry.key, entry);
    try {
      this.storage?.setItem(entry.key, JSON.stringify(entry));
      if (this.storage) this.#inMemory.delete(entry.key);
    } catch {
      // The storage is full. The entry stays in memory, and isVolatile says so.
    }
  }

  /** @param {string} key */
  #remove(key) {
    this.#inMemory.delete(key);
    this.storage?.removeItem(key);
  }
}
