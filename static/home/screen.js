// Home: the user's own trials and, for those who run a study, the way through one.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { empty, linkButton, page } from '../lib/page.js';
import { STAFF } from '../lib/roles.js';
import {
  hasWorkLeft,
  MODES,
  progressBar,
  roughly,
  scoringLink,
  trialBadges,
} from '../lib/trials.js';
import { studySteps } from './steps.js';

/** @import {Progress, ScreenContext, Trial} from '../lib/types.js' */
/** @typedef {Trial & {progress: Progress}} OwnTrial */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  /** @type {Trial[]} */
  const trials = await listAll('/trials', { signal });
  const own = /** @type {OwnTrial[]} */ (trials.filter((t) => t.progress && t.state !== 'draft'));
  own.sort((a, b) => urgency(b) - urgency(a) || a.id - b.id);
  const cards = own.map(trialCard);
  if (!STAFF.includes(user.role)) {
    const none = empty('No trial is waiting for you. One appears here as soon as it is opened.');
    const intro =
      'You read alone. Other scorers’ answers are shown, without names, only in a later round or in training.';
    const content = cards.length ? cards : h('div', { class: 'card' }, none);
    fill(root, page({ title: 'Your trials', intro, narrow: true }, content));
    return;
  }
  const steps = await studySteps(user, trials, signal);
  const grid = h('div', { class: 'card-grid' }, cards);
  const scoring = cards.length > 0 && section('Your trials to score', grid);
  fill(root, page({ title: 'Home' }, scoring, section('The way through a study', steps)));
}

/** @param {string} title
 * @param {HTMLElement} content */
const section = (title, content) => h('section', { class: 'stack' }, h('h2', {}, title), content);

/** @param {OwnTrial} trial */
const urgency = (trial) => (trial.state !== 'open' ? 0 : hasWorkLeft(trial.progress) ? 2 : 1);

/** @param {OwnTrial} trial */
function trialCard(trial) {
  const finished = !hasWorkLeft(trial.progress);
  const open = trial.state === 'open' && trial.progress.total > 0;
  const action = finished ? 'Review' : trial.progress.done ? 'Continue' : 'Start';
  const about = h(
    'div',
    { class: 'stack tight grow' },
    h('div', { class: 'row' }, h('h3', {}, trial.name), trialBadges(trial)),
    h('p', { class: 'muted' }, advice(trial)),
    progressBar(trial.progress, trial.mode),
    open && !finished && h('p', {}, whatIsLeft(trial)),
  );
  return h(
    'article',
    { class: 'card row spread', 'aria-label': trial.name },
    about,
    h(
      'div',
      { class: 'row' },
      trial.gold_id !== null &&
        trial.progress.done > 0 &&
        linkButton(`#/trials/${trial.id}/learning`, 'Learning curve'),
      open && !trial.unblinded && linkButton(scoringLink(trial), action, !finished),
    ),
  );
}

/** @param {OwnTrial} trial */
function whatIsLeft({ progress: { done, total }, mode, seconds_left }) {
  const left = `${count(total - done, MODES[mode].unit)} left`;
  if (seconds_left === null)
    return `${left}. Once you have done a few, this says how long the rest will take.`;
  return `${left}: ${roughly(seconds_left)} at your pace.`;
}

/** @param {OwnTrial} trial */
function advice(trial) {
  if (trial.state === 'closed') return 'This trial takes no more answers.';
  if (trial.progress.total === 0) return 'There is nothing here for you to read.';
  if (hasWorkLeft(trial.progress)) return MODES[trial.mode].task;
  if (trial.gold_id || trial.unblinded || trial.round > 1) return 'You have finished.';
  return 'You have finished. You can change your answers until the trial closes.';
}
