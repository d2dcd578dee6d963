// Turning pages at a steady pace. The wait starts only once a page has been drawn, so a slow
// network or a hidden window holds it up and no page goes by unseen.

/** @typedef {object} PagerHost
 * @property {() => boolean} turn Go on a page; false where there is none.
 * @property {() => number} pace In seconds.
 * @property {() => void} changed It has started or stopped. */

export class AutoPager {
  /** @type {AbortController | null} */
  #run = null;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {PagerHost} host
   * @param {AbortSignal} signal */
  constructor(host, signal) {
    this.host = host;
    signal.addEventListener('abort', () => this.stop());
  }

  get isRunning() {
    return this.#run !== null;
  }

  toggle() {
    if (this.#run) return this.stop();
    this.#run = new AbortController();
    const options = { capture: true, signal: this.#run.signal };
    for (const type of ['keydown', 'pointerdown', 'wheel']) {
      document.addEventListener(type, (event) => this.#interrupt(event), options);
    }
    this.host.changed();
  }

  stop() {
    if (!this.#run) return;
    this.#run.abort();
    this.#run = null;
    this.#cancelTurn();
    this.host.changed();
  }

  /** @param {string | undefined} state The viewer's, after each drawing. */
  follow(state) {
    if (state === 'failed') this.stop();
    if (!this.#run || state !== 'drawn') return this.#cancelTurn();
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      if (!this.host.turn()) this.stop();
    }, 1000 * this.host.pace());
  }

  #cancelTurn() {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Whatever stops the paging also does its usual work, unless that is to start it again.
   * @param {Event} event */
  #interrupt(event) {
    const key = event instanceof KeyboardEvent ? event : null;
    if (key?.repeat) return;
    const isOnButton = event.target instanceof Element && event.target.closest('.auto-page');
    if (isOnButton && (event.type === 'pointerdown' || key?.key === 'Enter')) return;
    if (key?.key === ' ') event.preventDefault();
    this.stop();
  }
}
