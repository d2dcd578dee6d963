// What a trial may ask once a class is chosen: the IFCN criteria and the reader's confidence.
// While they show, they borrow the classes' keys.
import { fill, h } from '../lib/dom.js';
import { keyCap } from '../viewer/keys.js';
import { actionButton, SHORTEST_LOOK_MS } from '../viewer/scoring.js';
import { CRITERIA } from './answers.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Answer} from './answers.js' */

const CRITERION_KEYS = [...'qwerty'];
const CONFIDENCE_KEYS = [...'12345'];
/** Only the ends of the scale have words. */
const CONFIDENCE_NAMES = ['Guess', '', '', '', 'Certain'];

/** The element has data-ready once a key can give the confidence. */
export class Questions {
  /** The answer so far; null while no class is chosen.
   * @type {Answer | null} */
  draft = null;

  #chosen = h('b');
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #looking;

  /** @param {Trial} trial
   * @param {{finish: (answer: Answer) => void, changed: () => void}} host */
  constructor({ ask_criteria, ask_confidence }, host) {
    this.host = host;
    this.criteria = (ask_criteria ? CRITERIA : []).map(({ name, help }, i) =>
      actionButton(name, CRITERION_KEYS[i], () => this.#toggle(i), { title: help }),
    );
    this.levels = (ask_confidence ? CONFIDENCE_NAMES : []).map((name, i) =>
      actionButton(name, CONFIDENCE_KEYS[i], () => this.#finish(i + 1)),
    );
    /** @type {(name: string, buttons: HTMLElement[]) => HTMLElement} */
    const group = (name, buttons) =>
      h(
        'span',
        { class: 'question', role: 'group', 'aria-label': name },
        h('span', {}, name),
        buttons,
      );
    const change = { type: 'button', title: 'Choose another class', onclick: () => this.cancel() };
    this.element = h(
      'div',
      { class: 'answer-row questions' },
      h('button', change, this.#chosen, keyCap('z')),
      ask_criteria && group('Criteria', this.criteria),
      ask_confidence
        ? group('Confidence', this.levels)
        : actionButton('Next', 'Enter', () => this.#finish(null), { class: 'primary' }),
    );
  }

  get areAsked() {
    return this.criteria.length + this.levels.length > 0;
  }

  /** Enter is an ordinary shortcut, which gives way to a focused control and to the cursor.
   * bindKeys() does the work of the others.
   * @returns {Shortcut[]} */
  get shortcuts() {
    if (!this.areAsked) return [];
    const criteria = this.criteria.map((_, i) => ({
      keys: [CRITERION_KEYS[i]],
      help: `After the class, tick or untick: ${CRITERIA[i].help.toLowerCase()}`,
    }));
    const last = this.levels.length
      ? { keys: CONFIDENCE_KEYS, help: 'After the class: your confidence, from a guess to certain' }
      : {
          keys: ['Enter'],
          help: 'After the criteria: go on to the next item',
          run: () => this.#finish(null),
        };
    return [...criteria, last];
  }

  /** @param {string} name The class.
   * @param {Answer} before The item's answer until now, to start from. */
  ask(name, { confidence, criteria }) {
    const ticked = this.criteria.length ? (criteria ?? []) : null;
    this.#set({ class: name, cannot_read: false, confidence, criteria: ticked });
    clearTimeout(this.#looking);
    delete this.element.dataset.ready;
    this.#looking = setTimeout(() => (this.element.dataset.ready = ''), SHORTEST_LOOK_MS);
  }

  cancel() {
    if (this.draft) this.#set(null);
  }

  /** While a draft is open, these keys come before all shortcuts.
   * @param {AbortSignal} signal */
  bindKeys(signal) {
    /** @param {KeyboardEvent} event */
    const onKey = (event) => {
      const action = this.#actionOf(event);
      if (!action) return;
      event.preventDefault();
      if (!event.repeat) action();
    };
    addEventListener('keydown', onKey, { signal, capture: true });
  }

  /** @param {KeyboardEvent} event */
  #actionOf({ key, target, ctrlKey, metaKey, altKey }) {
    if (!this.draft || ctrlKey || metaKey || altKey) return null;
    const typing = 'textarea, input:not([type=checkbox])';
    if (document.querySelector('dialog[open]')) return null;
    if (target instanceof Element && target.matches(typing)) return null;
    const criterion = CRITERION_KEYS.indexOf(key.toLowerCase());
    if (this.criteria[criterion]) return () => this.#toggle(criterion);
    const level = CONFIDENCE_KEYS.indexOf(key);
    if (!this.levels[level]) return null;
    // A doubled class key is not a confidence.
    return () => 'ready' in this.element.dataset && this.#finish(level + 1);
  }

  /** @param {number} index */
  #toggle(index) {
    const { draft } = this;
    if (!draft) return;
    const ticked = CRITERIA.filter(({ id }, i) => draft.criteria?.includes(id) !== (i === index));
    this.#set({ ...draft, criteria: ticked.map(({ id }) => id) });
  }

  /** @param {number | null} confidence */
  #finish(confidence) {
    const { draft } = this;
    this.draft = null;
    if (draft) this.host.finish({ ...draft, confidence });
  }

  /** @param {Answer | null} draft */
  #set(draft) {
    this.draft = draft;
    fill(this.#chosen, draft?.class);
    this.criteria.forEach((button, i) => {
      button.ariaPressed = String(draft?.criteria?.includes(CRITERIA[i].id) ?? false);
    });
    this.levels.forEach((button, i) => (button.ariaPressed = String(draft?.confidence === i + 1)));
    this.host.changed();
  }
}
