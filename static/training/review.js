// The step after Done in a training trial: the panel's events beside the trainee's marks.
import { fill, h } from '../lib/dom.js';
import { MODES } from '../lib/trials.js';
import { clockTime } from '../viewer/format.js';
import { bindShortcuts } from '../viewer/keys.js';
import { actionButton } from '../viewer/scoring.js';
import { fetchFeedback, OUTCOMES, verdict, votesText } from './feedback.js';

/** @import {Entry} from '../lib/outbox-queue.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Viewer} from '../viewer/viewer.js' */
/** @import {Drawn, Finding, Outcome, RecordingFeedback} from './types.js' */

/** @typedef {object} ReviewHost
 * @property {Trial} trial
 * @property {Viewer} viewer
 * @property {AbortSignal} signal
 * @property {(recordingId: number, feedback: RecordingFeedback) => void} onFeedback
 * @property {() => void} goOn */

/** @type {Record<Outcome, string>} */
const COLOURS = {
  found: '#2e8b3d',
  missed: '#d12f2f',
  wrong_class: '#8440b8',
  extra: '#d9660b',
  unresolved: '#566573',
};
const OWN_COLOUR = '#2563c9';

/** Where to look.
 * @param {Finding} finding */
const placeOf = ({ event, mark }) => /** @type {Drawn} */ (event ?? mark);

/** A box's id is its finding's index; a mark that has an event beside it adds " own".
 * @param {Finding[]} findings
 * @param {boolean} withClasses
 * @returns {Box[]} */
function boxesOf(findings, withClasses) {
  return findings.flatMap((finding, i) => {
    const { outcome, event, mark } = finding;
    const [symbol, words] = OUTCOMES[outcome];
    const named = (/** @type {string} */ text, /** @type {Drawn} */ drawn) =>
      withClasses && drawn.class ? `${text}: ${drawn.class}` : text;
    const place = placeOf(finding);
    const label = named(`${symbol} ${words.toLowerCase()}`, place);
    const main = { ...place, id: `${i}`, colour: COLOURS[outcome], label };
    if (!event || !mark) return [main];
    return [main, { ...mark, id: `${i} own`, colour: OWN_COLOUR, label: named('yours', mark) }];
  });
}

/** @param {Finding} finding */
function describe(finding) {
  const { outcome, event, mark } = finding;
  const { channel, start } = placeOf(finding);
  const votes = event && votesText(event.votes);
  const parts = [
    [channel, clockTime(start, 2)].filter(Boolean).join(' at '),
    event?.class && `the panel says ${event.class}`,
    outcome === 'wrong_class' && `you said ${mark?.class ?? 'no class'}`,
    outcome === 'extra' && 'the panel has no other event here',
    votes && `votes: ${votes}`,
  ];
  return parts.filter(Boolean).join('; ');
}

/** `element` has data-attempt while the panel's events show. */
export class Review {
  element = h('div', { class: 'answer-row feedback-row is-away' });
  /** @type {Shortcut[]} */
  shortcuts = [
    { keys: ['n', 'b'], help: 'After Done: next or previous finding' },
    { keys: ['Enter'], help: 'After Done: go on' },
  ];

  /** @type {RecordingFeedback | null} */
  #feedback = null;
  /** Into the findings; -1 before the first step. */
  #index = -1;
  #fetching = new AbortController();
  #text = h('span', { class: 'feedback-text', role: 'status' });
  #buttons = h(
    'span',
    { class: 'answer-row' },
    actionButton('Previous', 'b', () => this.#step(-1)),
    actionButton('Show next', 'n', () => this.#step(1)),
    actionButton('Go on', 'Enter', () => this.host.goOn(), { class: 'primary' }),
  );

  /** Make it before the viewer, so that its keys win while it shows.
   * @param {ReviewHost} host */
  constructor(host) {
    this.host = host;
    this.element.append(this.#text);
    /** @type {Shortcut[]} */
    const keys = [
      { ...this.shortcuts[0], run: (back) => this.#step(back ? -1 : 1) },
      { ...this.shortcuts[1], run: () => host.goOn() },
    ];
    bindShortcuts(keys, this.#buttons, host.signal);
    host.signal.addEventListener('abort', () => this.#fetching.abort());
  }

  get isOpen() {
    return !this.element.classList.contains('is-away');
  }

  /** Whether the panel's events are over the traces. */
  get hasBoxes() {
    return this.#feedback !== null;
  }

  /** @param {number} recordingId Of one that is done. */
  async open(recordingId) {
    this.close();
    this.element.classList.remove('is-away');
    const { signal } = this.#fetching;
    const path = `/trials/${this.host.trial.id}/recordings/${recordingId}`;
    const say = (/** @type {string} */ text) => fill(this.#text, text);
    try {
      const isOnIt = (/** @type {Entry} */ edit) => edit.group === path;
      this.#present(recordingId, await fetchFeedback(`${path}/feedback`, isOnIt, say, signal));
    } catch (/** @type {any} */ error) {
      if (signal.aborted) return;
      fill(this.#text, error.message, ' ', h('a', { href: '#/' }, 'Go to your trials'));
    }
  }

  close() {
    this.#fetching.abort();
    this.#fetching = new AbortController();
    this.#feedback = null;
    this.#index = -1;
    this.#buttons.remove();
    this.#text.replaceChildren();
    delete this.element.dataset.attempt;
    this.element.classList.add('is-away');
  }

  /** Describe the finding whose box the user has selected.
   * @param {string | null} id */
  select(id) {
    this.#index = id === null ? -1 : parseInt(id);
    this.#say();
  }

  /** @param {number} recordingId
   * @param {RecordingFeedback} feedback */
  #present(recordingId, feedback) {
    const { viewer, trial } = this.host;
    this.#feedback = feedback;
    viewer.editable = false;
    viewer.select(null);
    viewer.setBoxes(boxesOf(feedback.findings, MODES[trial.mode].classes));
    this.element.append(this.#buttons);
    this.element.dataset.attempt = `${feedback.attempt}`;
    this.#say();
    this.host.onFeedback(recordingId, feedback);
  }

  /** The summary stands between the last finding and the first.
   * @param {number} by */
  #step(by) {
    const findings = this.#feedback?.findings ?? [];
    const stops = findings.length + 1;
    this.#index = ((this.#index + 1 + by + stops) % stops) - 1;
    const finding = findings[this.#index];
    if (finding) this.host.viewer.reveal(placeOf(finding), placeOf(finding).montage);
    this.host.viewer.select(finding ? `${this.#index}` : null);
    this.#say();
  }

  #say() {
    if (!this.#feedback) return;
    const { findings, returns } = this.#feedback;
    const finding = findings[this.#index];
    const counts = /** @type {Outcome[]} */ (Object.keys(COLOURS)).flatMap((outcome) => {
      const { length } = findings.filter((other) => other.outcome === outcome);
      return length > 0 ? [verdict(outcome), ` ${length} `] : [];
    });
    const summary = [
      ...(counts.length > 0 ? counts : ['Like the panel, you marked nothing here. ']),
      returns && '· This recording will come back.',
    ];
    const place = ` ${this.#index + 1} of ${findings.length}: `;
    fill(this.#text, finding ? [verdict(finding.outcome), place, describe(finding)] : summary);
    this.#text.title = this.#text.textContent ?? '';
  }
}
