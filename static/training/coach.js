// The step after each answer in a training trial: the panel's answer, and a key to go on.
import { answerIn, isGiven } from '../classify/answers.js';
import { fill, h } from '../lib/dom.js';
import { withUnsentEdits } from '../lib/outbox.js';
import { bindShortcuts } from '../viewer/keys.js';
import { actionButton } from '../viewer/scoring.js';
import { fetchFeedback, loadTraining, verdict, votesText } from './feedback.js';

/** @import {Lineup} from '../classify/lineup.js' */
/** @import {Child} from '../lib/dom.js' */
/** @import {Item, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {ItemFeedback} from './types.js' */

/** Null unless it is a training trial.
 * @param {Trial} trial
 * @param {Lineup} lineup
 * @param {AbortSignal} signal */
export async function coachFor(trial, lineup, signal) {
  if (!trial.gold_id) return null;
  const { awaiting_feedback: stored } = await loadTraining(trial, signal);
  const unsent = await unsentAnswers(lineup);
  return new Coach(lineup, new Set([...stored, ...unsent]), signal);
}

/** The ids of the items whose answers are still in the outbox.
 * @param {Lineup} lineup */
async function unsentAnswers(lineup) {
  const { edits } = await withUnsentEdits(async () => {});
  const paths = new Set(edits.map(({ path }) => path));
  return lineup.items
    .map(({ id }) => id)
    .filter((id) => paths.has(`${lineup.path}/${id}/classification`));
}

/** @param {Item} item
 * @param {ItemFeedback} feedback
 * @returns {Child[]} */
function explain(item, { outcome, class: name, votes, returns }) {
  const panel = name ? ['The panel says ', h('b', {}, name)] : ['The panel could not decide'];
  const own = outcome !== 'right' && item.class && `; you said ${item.class}`;
  const fate = returns ? ' It will come back.' : outcome === 'wrong' && ' That was its last turn.';
  const tally = votesText(votes);
  return [...panel, own, '.', tally && ` Votes: ${tally}.`, fate];
}

/** `element` has data-outcome while the panel's answer shows. */
export class Coach {
  element = h('div', { class: 'answer-row feedback-row is-away' });
  /** @type {Shortcut[]} */
  shortcuts = [{ keys: ['Enter', ' '], help: "Go on, after the panel's answer" }];
  /** Called once the lineup has moved to another item. */
  onMove = () => {};

  /** The item whose feedback shows, or is being fetched.
   * @type {Item | undefined} */
  #item;
  #fetching = new AbortController();
  #text = h('span', { class: 'feedback-text', role: 'status' });
  #nextButton = actionButton('Next', 'Enter', () => this.#next(), { class: 'primary' });

  /** @param {Lineup} lineup
   * @param {Set<number>} awaiting The ids of answered items whose feedback has not been seen.
   * @param {AbortSignal} signal */
  constructor(lineup, awaiting, signal) {
    this.lineup = lineup;
    this.awaiting = awaiting;
    this.element.append(this.#text);
    // These work only while the button is there, so the viewer has its keys at other times.
    bindShortcuts([{ ...this.shortcuts[0], run: () => this.#next() }], this.#nextButton, signal);
    signal.addEventListener('abort', () => this.#fetching.abort());
  }

  /** Shows the feedback if the item has an answer, and else nothing.
   * @param {Item} item */
  show(item) {
    const wanted = isGiven(item) ? item : undefined;
    if (wanted === this.#item) return;
    this.#clear();
    if (!wanted) return;
    this.#item = wanted;
    this.element.classList.remove('is-away');
    this.#fetch(wanted, this.#fetching.signal);
  }

  #clear() {
    this.#item = undefined;
    this.#fetching.abort();
    this.#fetching = new AbortController();
    this.#nextButton.remove();
    this.#text.replaceChildren();
    delete this.element.dataset.outcome;
    this.element.classList.add('is-away');
  }

  /** Go to an answer whose feedback has not been seen, if there is one. */
  resume() {
    const item = this.lineup.items.find((item) => this.awaiting.has(item.id) && isGiven(item));
    if (item) this.lineup.goTo(item);
  }

  /** @param {Item} item
   * @param {AbortSignal} signal */
  async #fetch(item, signal) {
    const path = `${this.lineup.path}/${item.id}`;
    const say = (/** @type {string} */ text) => fill(this.#text, text);
    this.awaiting.add(item.id);
    try {
      const isAnswer = (/** @type {{path: string}} */ edit) =>
        edit.path === `${path}/classification`;
      this.#present(item, await fetchFeedback(`${path}/feedback`, isAnswer, say, signal));
    } catch (/** @type {any} */ error) {
      if (signal.aborted) return;
      fill(this.#text, error.message, ' ', h('a', { href: '#/' }, 'Go to your trials'));
      // An item that has been withdrawn meanwhile must not hold up the others.
      if (error.status !== 404) return;
      this.awaiting.delete(item.id);
      this.element.append(this.#nextButton);
    }
  }

  /** @param {Item} item
   * @param {ItemFeedback} feedback */
  #present(item, feedback) {
    const { outcome, returns } = feedback;
    this.awaiting.delete(item.id);
    if (returns) {
      const blank = { revision: 0, flag: null, reading_ms: null, display: null };
      const again = { ...item, ...answerIn({}), ...blank, answer_montage: null, id: returns.id };
      this.lineup.insert(again, returns.after);
    }
    fill(this.#text, verdict(outcome), ' ', explain(item, feedback));
    this.#text.title = this.#text.textContent ?? '';
    this.element.append(this.#nextButton);
    this.element.dataset.outcome = outcome;
  }

  #next() {
    this.lineup.goTo(this.lineup.upcoming);
    this.resume();
    this.#clear();
    this.onMove();
  }
}
