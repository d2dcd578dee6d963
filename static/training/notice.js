// What staff should know of a training trial: its gold standard, and who cannot begin.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Training} from './types.js' */

/** An element that fills itself.
 * @param {Trial} trial
 * @param {AbortSignal} [signal] */
export function trainingNotice(trial, signal) {
  const element = h('div', { class: 'stack tight' });
  /** @param {Training} training */
  const present = ({ gold, held_back }) =>
    fill(
      element,
      h(
        'p',
        {},
        'Trainees are given feedback from the gold standard ',
        h('a', { href: `#/gold-standards/${gold.id}` }, `${gold.name}, version ${gold.version}`),
        '.',
      ),
      held_back.map(({ scorer, trial }) =>
        h(
          'p',
          { class: 'notice warn' },
          `${scorer} gets no feedback until they have finished “${trial}”, where they read the same EEG blind.`,
        ),
      ),
    );
  api('GET', `/trials/${trial.id}/training`, undefined, { signal }).then(present, (error) =>
    fill(element, h('p', { class: 'notice warn' }, error.message)),
  );
  return element;
}
