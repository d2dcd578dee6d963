// What a trial's state asks of the user, with the way there.
import { h } from '../lib/dom.js';
import { linkButton } from '../lib/page.js';
import { isFinished, MODES, scoringLink } from '../lib/trials.js';
import { isImported } from './imports.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */

/** @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls */
export function nextStep(trial, admin, controls) {
  const [title, text, ...ways] =
    trial.state === 'draft' ? draftStep(trial, admin, controls) : openedStep(trial, admin);
  return h(
    'section',
    { class: 'card next row spread', 'aria-label': 'Next step' },
    h('div', { class: 'stack tight grow' }, h('h2', {}, title), h('p', {}, text)),
    h('div', { class: 'row' }, ways),
  );
}

/** @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls
 * @returns {Child[]} A title, a text, and buttons. */
function draftStep({ id, mode, blinded, scorers = [] }, admin, { button, change }) {
  if (!admin) return ['Still a draft', 'Scoring starts when an administrator opens the trial.'];
  if (scorers.length === 0) {
    const or = MODES[mode].marks ? ' Or import the marks of an earlier study.' : '';
    return ['Assign scorers', `Choose them below, then open the trial.${or}`];
  }
  if (scorers.every(isImported)) {
    return [
      'Ready to open',
      'All marks here are imported. Open the trial to cluster them; you can add readers later.',
      !blinded && linkButton(`#/trials/${id}/report`, 'Report'),
      button('Open trial', () => change('POST', '/open'), { class: 'primary' }),
    ];
  }
  const alone =
    scorers.length === 1 ? ' Agreement needs a second scorer; you can add one later.' : '';
  return [
    'Ready to open',
    `Opening fixes what the trial holds and puts it on each scorer’s home page.${alone}`,
    button('Open trial', () => change('POST', '/open'), { class: 'primary' }),
  ];
}

/** @param {Trial} trial
 * @param {boolean} admin
 * @returns {Child[]} */
function openedStep(trial, admin) {
  const { scorers = [], state, id } = trial;
  if (trial.blinded && !(state === 'open' && trial.progress && !isFinished(trial.progress))) {
    return [
      'You score these recordings in another trial',
      'The marks, clusters and reports here are hidden from you until you have finished there.',
      linkButton('#/', 'Go to your trials', true),
    ];
  }
  if (trial.blinded) {
    return [
      'You score in this trial',
      'Its marks, clusters and reports are hidden from you until you have finished, so that they cannot sway you. Once you look at them, your answers are final.',
      linkButton(scoringLink(trial), 'Go to your scoring', true),
    ];
  }
  const { marks } = MODES[trial.mode];
  if (scorers.length === 0) {
    return [
      'No scorers yet',
      `An administrator can assign some${marks ? ', or import marks' : ''}.`,
    ];
  }
  const ready = state === 'closed' || scorers.every(isFinished);
  const clusterNext = trial.mode === 'annotate' && admin;
  const ways = [
    marks && linkButton(`#/trials/${id}/clusters`, 'Clusters', ready && clusterNext),
    linkButton(`#/trials/${id}/report`, 'Report', ready && !clusterNext),
  ];
  if (!ready) {
    const text = 'Scorers find it on their home page. Results so far will change as they go on.';
    return ['Scoring is under way', text, ...ways];
  }
  const then = clusterNext
    ? 'Cluster the marks to get the events for a classification trial.'
    : 'The report shows how far the scorers agree.';
  if (state === 'closed') return ['The trial is closed', then, ...ways];
  if (scorers.every(isImported)) return ['All marks here are imported', then, ...ways];
  const close = admin ? 'Close the trial to stop further changes. ' : '';
  return ['Every scorer has finished', close + then, ...ways];
}
