// Home: the user's own trials and, for those who run a study, the way through one.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { empty, linkButton, page } from '../lib/page.js';
import { STAFF } from '../lib/roles.js';
import { isFinished, MODES, progressBar, scoringLink, trialBadges } from '../lib/trials.js';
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
    const intro = 'You read alone: no other scorer sees your answers, and you see none of theirs.';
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
const urgency = (trial) => (trial.state !== 'open' ? 0 : isFinished(trial.progress) ? 1 : 2);

/** @param {OwnTrial} trial */
function trialCard(trial) {
  const finished = isFinished(trial.progress);
  const action = finished ? 'Review' : trial.progress.done ? 'Continue' : 'Start';
  const about = h(
    'div',
    { class: 'stack tight grow' },
    h('div', { class: 'row' }, h('h3', {}, trial.name), trialBadges(trial)),
    h('p', { class: 'muted' }, advice(trial)),
    progressBar(trial.progress, trial.mode),
  );
  return h(
    'article',
    { class: 'card row spread', 'aria-label': trial.name },
    about,
    trial.state === 'open' && linkButton(scoringLink(trial), action, !finished),
  );
}

/** @param {OwnTrial} trial */
function advice(trial) {
  if (trial.state === 'closed') return 'This trial takes no more answers.';
  if (!isFinished(trial.progress)) return MODES[trial.mode].task;
  return 'You have finished. You can change your answers until the trial closes.';
}
