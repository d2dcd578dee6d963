// What a reader must know before any figure of a trial.
import { h } from '../lib/dom.js';
import { isFinished } from '../lib/trials.js';
import { isImported } from '../trial/imports.js';

/** @import {Trial} from '../lib/types.js' */

const SIMULATED =
  'Recordings or scorers in this trial are simulated. Its figures say nothing about real readers of real EEG.';

/** @param {Trial} trial */
function incompleteNotice({ scorers = [], state }) {
  const working = scorers.filter((scorer) => !isFinished(scorer)).map(({ name }) => name);
  if (working.length === 0 && scorers.length > 0) return null;
  if (scorers.length === 0 && state !== 'draft') return null;
  const text =
    state === 'draft' && !scorers.some(isImported)
      ? 'This trial is a draft. Figures appear once it is open and scorers have answered.'
      : `Not finished: ${working.join(', ')}. The figures cover what has been done so far.`;
  return h('p', { class: 'notice warn' }, text);
}

/** @param {Trial} trial */
export const trialNotices = (trial) => [
  trial.simulated && h('p', { class: 'notice simulated' }, SIMULATED),
  incompleteNotice(trial),
];
