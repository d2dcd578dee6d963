// What a trial's state asks of the user, with the way there.
import { h } from '../lib/dom.js';
import { linkButton } from '../lib/page.js';
import { hasWorkLeft, isFinished, MODES, scoringLink } from '../lib/trials.js';
import { isImported } from './imports.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Controls} from './screen.js' */

/** @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls */
export function nextStep(trial, admin, controls) {
  const step = trial.archived ? archivedStep : trial.state === 'draft' ? draftStep : openedStep;
  const [title, text, ...ways] = step(trial, admin, controls);
  return h(
    'section',
    { class: 'card next row spread', 'aria-label': 'Next step' },
    h('div', { class: 'stack tight grow' }, h('h2', {}, title), h('p', {}, text)),
    h('div', { class: 'row' }, ways),
  );
}

/** The screens that hold the trial's results, as far as they apply.
 * @param {Trial} trial */
export function resultLinks({ id, mode, gold_id, state, blinded }) {
  if (state === 'draft' || blinded) return [];
  /** @type {(screen: string, text: string) => HTMLElement} */
  const link = (screen, text) => linkButton(`#/trials/${id}/${screen}`, text);
  if (gold_id) return [link('learning', 'Learning curves')];
  return [
    link('report', 'Report'),
    link('study-report', 'Study report'),
    MODES[mode].marks ? link('clusters', 'Clusters') : link('rounds', 'Adjudication'),
    linkButton(`#/gold-standards?trial=${id}`, 'Make a gold standard'),
  ];
}

/** @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls
 * @returns {Child[]} */
function archivedStep(trial, admin, { button, change }) {
  const restore =
    admin && button('Restore', () => change('DELETE', '/archive'), { class: 'primary' });
  const kept = trial.state === 'draft' ? 'settings' : 'data and reports';
  return ['The trial is archived', `It is out of everyone’s lists. Its ${kept} are kept.`, restore];
}

/** @param {Trial} trial
 * @param {boolean} admin
 * @param {Controls} controls
 * @returns {Child[]} A title, a text, and buttons. */
function draftStep(
  { id, mode, blinded, readers_per_recording: each, scorers = [] },
  admin,
  { button, change },
) {
  if (!admin) return ['Still a draft', 'Scoring starts when an administrator opens the trial.'];
  if (scorers.length === 0) {
    const or = MODES[mode].marks ? ' Or import the marks of an earlier study.' : '';
    return ['Assign scorers', `Choose them below, then open the trial.${or}`];
  }
  if (each && scorers.filter((one) => !isImported(one) && !one.deactivated).length < each) {
    return ['Assign more scorers', `Each recording is to have ${each} readers.`];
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
    `Preview it first. Opening deals the work, and puts it on each scorer’s home page.${alone}`,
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
  const ready = state === 'closed' || !scorers.some(hasWorkLeft);
  if (!ready) {
    const text = 'Scorers find it on their home page. Results so far will change as they go on.';
    return [trial.round > 1 ? `Round ${trial.round} is under way` : 'Scoring is under way', text];
  }
  const [then, screen, label] = afterScoring(trial, admin);
  const way = linkButton(`#/trials/${id}/${screen}`, label, true);
  if (state === 'closed') return ['The trial is closed', then, way];
  if (scorers.every(isImported)) return ['All marks here are imported', then, way];
  const close = admin ? ' Close the trial to stop further changes.' : '';
  return ['Every scorer has finished', then + close, way];
}

/** @param {Trial} trial
 * @param {boolean} admin
 * @returns {[text: string, screen: string, label: string]} */
function afterScoring({ mode, gold_id }, admin) {
  if (gold_id)
    return ['The learning curves show how each trainee has done.', 'learning', 'See how they did'];
  if (mode === 'annotate' && admin) {
    return [
      'Cluster the marks to get the events for a classification trial.',
      'clusters',
      'Cluster the marks',
    ];
  }
  const disputes = MODES[mode].marks ? '' : ' Disputed items can then go to adjudication.';
  return [`The report shows how far the scorers agree.${disputes}`, 'report', 'Read the report'];
}
