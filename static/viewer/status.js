// What the viewer says about itself: its state, a passing message, and the notes above the traces.
import { connection } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';

/** @import {Recording, Span} from '../lib/types.js' */

/** Leaves the layout alone where nothing changes.
 * @param {Element} element
 * @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export class Status {
  message = h('div', { class: 'viewer-message', role: 'status' });
  notes = h('div', { class: 'viewer-notes', role: 'status' });
  #retry = () => {};
  #dataset;

  /** @param {HTMLElement} viewer Gets the data attributes.
   * @param {AbortSignal} signal */
  constructor({ dataset }, signal) {
    this.#dataset = dataset;
    const retry = () => dataset.state === 'failed' && this.#retry();
    connection.addEventListener('signed-in', retry, { signal });
  }

  /** @param {string} text */
  say(text) {
    setText(this.message, text);
  }

  /** @param {string[]} sentences */
  setNotes(sentences) {
    setText(this.notes, sentences.join(' '));
  }

  /** @param {'loading' | 'drawn'} state
   * @param {Recording | null} recording
   * @param {Span} page */
  set(state, recording, { start, duration }) {
    const values = { state, start, seconds: duration, recording: recording?.id ?? '' };
    for (const [name, value] of Object.entries(values)) {
      if (this.#dataset[name] !== String(value)) this.#dataset[name] = String(value);
    }
    this.say(state === 'loading' ? 'Loading…' : '');
  }

  /** @param {any} error
   * @param {() => void} retry Also called once the user has signed in again. */
  fail(error, retry) {
    this.#dataset.state = 'failed';
    this.#retry = retry;
    const button = h('button', { type: 'button', onclick: retry }, 'Try again');
    fill(this.message, `The EEG could not be loaded. ${error.message}`, button);
  }
}
