// In a later round: what was answered before, beside the EEG. The server sends no names.
import { fill, h } from '../lib/dom.js';
import { swatch } from '../lib/page.js';

/** @import {EarlierAnswer, Item, Trial} from '../lib/types.js' */

/** @param {Item} item */
export const roundName = ({ round, adjudication }) =>
  `Round ${round}${adjudication ? ': adjudication' : ''}`;

/** The answers by class, in the trial's order, each class with its reasons.
 * @param {Trial} trial
 * @param {EarlierAnswer[]} answers
 * @param {boolean} counted */
function byClass({ class_styles }, answers, counted) {
  return [...class_styles, { name: null, colour: null }].flatMap(({ name, colour }) => {
    const given = answers.filter((answer) => answer.class === name);
    const reasons = given.flatMap(({ reason }) => (reason ? [h('li', {}, reason)] : []));
    if (given.length === 0) return [];
    const share = counted && ` ${given.length} of ${answers.length}`;
    return [
      h('p', {}, colour && swatch(colour), h('b', {}, name ?? 'Cannot read'), share),
      reasons.length > 0 && h('ul', {}, reasons),
    ];
  });
}

export const earlierPanel = () =>
  h('section', { class: 'earlier-answers', 'aria-label': 'Earlier answers', tabindex: 0 });

/** @param {HTMLElement} panel
 * @param {Trial} trial
 * @param {Item} item */
export function showEarlier(panel, trial, { earlier, adjudication }) {
  const { own = null, others = [] } = earlier ?? {};
  fill(
    panel,
    own && [h('h2', {}, 'You said'), ...byClass(trial, [own], false)],
    h('h2', {}, own ? 'The others said' : 'The panel said'),
    others.length > 0 ? byClass(trial, others, true) : h('p', {}, 'Nobody else has answered.'),
    h(
      'p',
      { class: 'hint' },
      adjudication ? 'Your answer settles it.' : 'Answer again: keep your class or change it.',
    ),
  );
}

/** What shows once the scorer's round is over.
 * @param {Trial} trial
 * @param {Item} item Any of that round. */
export const endedPanel = (trial, { round }) =>
  h(
    'section',
    { class: 'reading-end' },
    h('h1', {}, `Round ${round} has ended`),
    h('p', { class: 'muted' }, trial.name),
    h('p', {}, 'The answers that you gave in time are kept, and can no longer change.'),
    h('footer', {}, h('a', { class: 'button primary', href: '#/' }, 'Go to your trials')),
  );
