// Getting the panel's answer, which the server gives only once it has the trainee's own.
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { outboxEvents, withUnsentEdits } from '../lib/outbox.js';

/** @import {Entry} from '../lib/outbox-queue.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Training, Votes} from './types.js' */

const RETRY_MS = 2000;
const TIMEOUT_MS = 20000;

/** Throws, saying why, if the user can be given no feedback now.
 * @param {Trial} trial
 * @param {AbortSignal} signal
 * @returns {Promise<Training>} */
export async function loadTraining(trial, signal) {
  const training = await api('GET', `/trials/${trial.id}/training`, undefined, { signal });
  if (!training.withheld_by) return training;
  throw new Error(
    `Finish “${training.withheld_by}” first. You read the same EEG there, blind, and this training would show you the panel's answers.`,
  );
}

/** Until the outbox changes, the network returns, or it is time to try again.
 * @param {AbortSignal} signal */
function pause(signal) {
  const ended = new AbortController();
  return new Promise((resolve) => {
    const options = { signal: ended.signal };
    outboxEvents.addEventListener('change', resolve, options);
    addEventListener('online', resolve, options);
    signal.addEventListener('abort', resolve, options);
    setTimeout(resolve, RETRY_MS);
  }).finally(() => ended.abort());
}

/** Waits for the outbox, then asks until it is answered. Rejects with the server's refusal.
 * @param {string} path
 * @param {(edit: Entry) => boolean} comesFirst Whether the server must have this edit.
 * @param {(waitingFor: string) => void} say
 * @param {AbortSignal} signal
 * @returns {Promise<any>} */
export async function fetchFeedback(path, comesFirst, say, signal) {
  for (let hasFailed = false; ; await pause(signal)) {
    const unsent = (await withUnsentEdits(async () => {})).edits.filter(comesFirst);
    signal.throwIfAborted();
    const refusal = unsent.find((edit) => edit.refusal)?.refusal;
    if (refusal) say(`Not saved: ${refusal} See the top of the window.`);
    else if (unsent.length > 0)
      say('Waiting for your answer to reach the server. It is kept here.');
    if (unsent.length > 0) continue;
    if (!hasFailed) say("Saved. Fetching the panel's answer…");
    try {
      const feedback = await api('POST', path, {}, { signal: AbortSignal.timeout(TIMEOUT_MS) });
      signal.throwIfAborted();
      return feedback;
    } catch (/** @type {any} */ error) {
      signal.throwIfAborted();
      if (error.status > 401 && error.status < 500 && error.code !== 'http') throw error;
      hasFailed = true;
      say("Saved. Waiting for the server to send the panel's answer.");
    }
  }
}

/** Such as "4 epileptiform, 1 normal".
 * @param {Votes} votes */
export const votesText = (votes) =>
  votes
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .map((vote) => `${vote.count} ${vote.class}`)
    .join(', ');

/** Each outcome's symbol, words and kind of badge. */
export const OUTCOMES = {
  right: ['✓', 'Right', 'ok'],
  wrong: ['✗', 'Wrong', 'danger'],
  unread: ['–', 'Not counted', ''],
  found: ['✓', 'Found', 'ok'],
  missed: ['✗', 'Missed', 'danger'],
  wrong_class: ['≠', 'Wrong class', 'danger'],
  extra: ['+', 'Extra', 'warn'],
  unresolved: ['?', 'Unresolved', ''],
};

/** @param {keyof OUTCOMES} outcome */
export function verdict(outcome) {
  const [symbol, words, kind] = OUTCOMES[outcome];
  return h('b', { class: `verdict ${kind}`, 'data-symbol': symbol }, words);
}
