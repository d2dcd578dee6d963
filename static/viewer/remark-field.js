// A line of text that opens in a reading bar, for a mark's note or a flag's reason. What is typed
// is saved as it goes, and whenever the field or the page is left.
import { h } from '../lib/dom.js';
import { setTyping } from '../lib/outbox.js';

const SAVE_DELAY_MS = 1500;
/** At most 4,000 bytes, which is what the server takes. */
const LONGEST = 1000;

export class RemarkField {
  /** Null while closed.
   * @type {((text: string | null, continues: boolean) => void) | null} */
  #save = null;
  #saved = '';
  #hasSaved = false;
  /** Runs while there is typing to save.
   * @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {string} label
   * @param {AbortSignal} signal */
  constructor(label, signal) {
    this.element = h('input', {
      class: 'remark-field',
      'aria-label': label,
      placeholder: `${label}, then Enter`,
      maxlength: LONGEST,
      autocomplete: 'off',
      hidden: true,
      oninput: () => {
        this.#timer ??= setTimeout(() => this.#commit(), SAVE_DELAY_MS);
        setTyping(true);
      },
      // It stays open while another window has the focus, or the next letters would be shortcuts.
      onblur: () => (document.hasFocus() ? this.close() : this.#commit()),
      onkeydown: (/** @type {KeyboardEvent} */ event) => {
        if (event.isComposing || !['Enter', 'Escape'].includes(event.key)) return;
        event.preventDefault();
        this.close();
      },
    });
    for (const type of ['beforeunload', 'pagehide', 'visibilitychange']) {
      addEventListener(type, () => this.#commit(), { signal });
    }
    signal.addEventListener('abort', () => this.close());
  }

  get isOpen() {
    return this.#save !== null;
  }

  /** @param {string | null} text
   * @param {(text: string | null, continues: boolean) => void} save Gets null for an empty field.
   *   `continues` is false the first time. */
  open(text, save) {
    this.close();
    this.#save = save;
    this.#hasSaved = false;
    this.element.value = this.#saved = text ?? '';
    this.element.hidden = false;
    this.element.focus();
  }

  close() {
    if (!this.#save) return;
    this.#commit();
    this.#save = null;
    this.element.blur();
    this.element.hidden = true;
  }

  #commit() {
    if (this.#timer === undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const text = this.element.value.trim();
    if (text !== this.#saved) {
      this.#saved = text;
      this.#save?.(text || null, this.#hasSaved);
      this.#hasSaved = true;
    }
    setTyping(false);
  }
}
