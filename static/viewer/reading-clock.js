// Time spent reading, without idle spells.

/** A reader may study a page for this long without touching anything. The rest is idle. */
const LONGEST_PAUSE_MS = 30000;

/** Whether it is work on the screen, and not a way of leaving or closing it.
 * @param {KeyboardEvent | PointerEvent} event */
function isWork(event) {
  if ('key' in event)
    return !(event.ctrlKey || event.metaKey || event.altKey || /^F\d/.test(event.key));
  return event.target instanceof Element && event.target.closest('.viewer, .reading-bar') !== null;
}

export class ReadingClock {
  #total = 0;
  /** When time was last counted; null while stopped or hidden.
   * @type {number | null} */
  #since = null;
  #running = false;
  #hidden = false;
  #wasUsed = false;

  /** @param {() => number} [now] In milliseconds. */
  constructor(now = () => performance.now()) {
    this.now = now;
  }

  /** Follow the user's input, and stand still while the page is hidden.
   * @param {AbortSignal} signal */
  watch(signal) {
    for (const type of ['keydown', 'pointerdown', 'pointermove', 'wheel']) {
      addEventListener(type, () => this.touch(), { signal, passive: true, capture: true });
    }
    /** @param {KeyboardEvent | PointerEvent} event */
    const noteUse = (event) => (this.#wasUsed ||= isWork(event));
    addEventListener('keydown', noteUse, { signal, capture: true });
    addEventListener('pointerdown', noteUse, { signal, capture: true });
    this.setHidden(document.hidden);
    document.addEventListener('visibilitychange', () => this.setHidden(document.hidden), {
      signal,
    });
    return this;
  }

  /** Stop, and set the time.
   * @param {number} [milliseconds] */
  reset(milliseconds = 0) {
    this.#total = milliseconds;
    this.#running = false;
    this.#since = null;
  }

  /** Count on from another window's time, if that is more.
   * @param {number} milliseconds */
  raise(milliseconds) {
    this.#total = Math.max(this.#total, milliseconds);
  }

  /** Whether the reader has worked in this window since the last call. */
  takeUse() {
    const wasUsed = this.#wasUsed;
    this.#wasUsed = false;
    return wasUsed;
  }

  run() {
    this.#running = true;
    this.touch();
  }

  /** @param {boolean} hidden */
  setHidden(hidden) {
    this.#hidden = hidden;
    this.touch();
  }

  /** Note a sign of life. Gives the whole milliseconds so far. */
  touch() {
    const now = this.now();
    if (this.#since !== null) this.#total += Math.min(now - this.#since, LONGEST_PAUSE_MS);
    this.#since = this.#running && !this.#hidden ? now : null;
    return Math.round(this.#total);
  }
}
