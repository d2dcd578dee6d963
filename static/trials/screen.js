// All trials, newest first.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { empty, linkButton, page, table } from '../lib/page.js';
import { isFinished, MODES, trialBadges } from '../lib/trials.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  const admin = user.role === 'admin';
  /** @type {Trial[]} */
  const trials = await listAll('/trials', { signal });
  trials.sort((a, b) => b.id - a.id);
  const rows = table('Trials', trials, [
    { title: 'Name', cell: ({ id, name }) => h('a', { href: `#/trials/${id}` }, name) },
    { title: 'Task', cell: (trial) => MODES[trial.mode].name },
    { title: 'State', cell: (trial) => h('span', { class: 'row' }, trialBadges(trial)) },
    { title: 'Scorers finished', right: true, cell: finishedText },
  ]);
  const advice = admin
    ? 'Once a dataset has recordings, choose “New trial”.'
    : 'An administrator can create one.';
  const heading = {
    title: 'Trials',
    intro: 'A trial is one pass of some scorers over some recordings, with one task.',
    actions: admin && linkButton('#/trials/new', 'New trial', true),
  };
  const list = trials.length ? rows : empty(`No trials yet. ${advice}`);
  fill(root, page(heading, h('div', { class: 'card' }, list)));
}

/** @param {Trial} trial */
function finishedText({ scorers = [] }) {
  if (scorers.length === 0) return 'No scorers';
  return `${scorers.filter(isFinished).length} of ${scorers.length}`;
}
