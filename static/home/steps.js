// The steps of a study, with those behind the user ticked and the next one picked out.
import { listAll } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { linkButton } from '../lib/page.js';
import { MODES } from '../lib/trials.js';

/** @import {Dataset, Trial, User} from '../lib/types.js' */
/** @typedef {{title: string, text: string, done?: boolean, link?: [string, string] | false}} Step */

/** @param {User} user An administrator or an analyst.
 * @param {Trial[]} trials
 * @param {AbortSignal} signal */
export async function studySteps(user, trials, signal) {
  const admin = user.role === 'admin';
  const [datasets, users] = await Promise.all([
    listAll('/datasets', { signal }),
    admin ? listAll('/users', { signal }) : [],
  ]);
  const steps = [...setUpSteps(admin, users, datasets), ...trialSteps(admin, trials)];
  // Not every study takes every step, so the next is the one after the furthest reached.
  const next = steps.findLastIndex((step) => step.done) + 1;
  const items = steps.map(({ title, text, done, link }, i) =>
    h(
      'li',
      {
        class: `card stack tight${done ? ' done' : i === next ? ' next' : ''}`,
        'aria-current': i === next && 'step',
      },
      h('h3', {}, title, done && h('span', { class: 'visually-hidden' }, ' (done)')),
      h('p', { class: 'muted' }, text),
      link && linkButton(link[0], link[1], i === next),
    ),
  );
  return h('ol', { class: 'steps' }, items);
}

/** @param {boolean} admin
 * @param {User[]} users
 * @param {Dataset[]} datasets
 * @returns {Step[]} */
function setUpSteps(admin, users, datasets) {
  return [
    {
      title: 'Add the scorers',
      text: 'An administrator invites each scorer, who gets a sign-in of their own.',
      done: users.length > 1 || !admin,
      link: admin && ['#/users', 'Add users'],
    },
    {
      title: 'Upload recordings',
      text: 'EDF, EDF+ and BDF files go into a dataset, and are de-identified on the way.',
      done: datasets.some((dataset) => dataset.recordings > 0),
      link: ['#/datasets', admin ? 'Upload to a dataset' : 'See the datasets'],
    },
  ];
}

/** @param {boolean} admin
 * @param {Trial[]} all
 * @returns {Step[]} */
function trialSteps(admin, all) {
  // Newest first, but last those whose results this user may not see yet.
  const trials = all
    .filter((trial) => !trial.gold_id)
    .sort((a, b) => Number(a.blinded) - Number(b.blinded) || b.id - a.id);
  const hasAnswers = (/** @type {Trial} */ trial) => trial.scorers?.some(({ done }) => done > 0);
  const marking = trials.find((trial) => MODES[trial.mode].marks);
  const marked = trials.find((trial) => MODES[trial.mode].marks && hasAnswers(trial));
  const classifying = trials.find((trial) => trial.mode === 'classify');
  const classified = trials.some((trial) => trial.mode === 'classify' && hasAnswers(trial));
  const answered = trials.find(hasAnswers);
  return [
    {
      title: 'Have events marked',
      text: 'In a trial, each scorer boxes the events in every recording, blind to the others.',
      done: Boolean(marked),
      link: marking
        ? [`#/trials/${marking.id}`, 'See the latest marking trial']
        : admin && ['#/trials/new', 'Create a trial'],
    },
    {
      title: 'Cluster the marks',
      text: 'Marks of the same event are joined. Check them over the traces, then save.',
      done: Boolean(classifying),
      link: marked && [`#/trials/${marked.id}/clusters`, 'See the latest clusters'],
    },
    {
      title: 'Have events classified',
      text: 'A second trial shows each scorer the centre of every cluster, in their own order.',
      done: classified,
      link: classifying && [`#/trials/${classifying.id}`, 'See the latest classification trial'],
    },
    {
      title: 'Read the reports',
      text: 'F shows agreement on where events are, and kappa on what they are.',
      link: answered && [`#/trials/${answered.id}/report`, 'See the latest report'],
    },
  ];
}
