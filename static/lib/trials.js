// How trials and clusterings are named and shown, wherever they appear.
import { h } from './dom.js';
import { count, dateTime } from './format.js';
import { simulatedBadge } from './page.js';

/** @import {ClusteringSummary, ClusterSettings, Mode, Progress, Trial} from './types.js' */

/** `marks`: scorers draw boxes. `classes`: they give classes. `unit`: what progress counts.
 * @type {Record<Mode, {name: string, task: string, marks: boolean, classes: boolean, unit: string}>} */
export const MODES = {
  annotate: {
    name: 'Mark events',
    task: 'Draw a box around each event.',
    marks: true,
    classes: false,
    unit: 'recording',
  },
  classify: {
    name: 'Classify events',
    task: 'Give a class to each event that was marked before.',
    marks: false,
    classes: true,
    unit: 'item',
  },
  annotate_classify: {
    name: 'Mark and classify',
    task: 'Draw a box around each event and give it a class.',
    marks: true,
    classes: true,
    unit: 'recording',
  },
  classify_recording: {
    name: 'Classify recordings',
    task: 'Give one class to each whole recording.',
    marks: false,
    classes: true,
    unit: 'recording',
  },
};

export const ORDERS = {
  shuffled: 'Shuffled for each scorer',
  by_recording: 'Recordings shuffled, events in time order',
};

const STATES = { draft: ['Draft', 'warn'], open: ['Open', 'ok'], closed: ['Closed', ''] };

/** @param {Trial} trial */
export function trialBadges(trial) {
  const [text, tone] = STATES[trial.state];
  return [h('span', { class: `badge ${tone}` }, text), simulatedBadge(trial.simulated)];
}

/** Where a scorer does this trial's work.
 * @param {Trial} trial */
export const scoringLink = (trial) =>
  `#/trials/${trial.id}/${MODES[trial.mode].marks ? 'mark' : 'classify'}`;

/** @param {Progress} progress */
export const isFinished = ({ done, total }) => total > 0 && done >= total;

/** @param {Progress} progress
 * @param {Mode} mode */
export function progressBar({ done, total }, mode) {
  const text = `${done.toLocaleString('en')} of ${count(total, MODES[mode].unit)}`;
  const bar = h('progress', { value: done, max: Math.max(total, 1), 'aria-hidden': 'true' });
  return h('span', { class: 'row' }, bar, h('span', { class: 'muted' }, text));
}

/** @param {ClusterSettings} settings */
export function describeSettings({ method, delta, omega, polarity, min_scorers }) {
  const overlap = method === 'overlap' ? `, overlap ≥ ${omega}` : '';
  const name = method === 'overlap' ? 'Overlap' : 'Padded';
  return `${name} method, ${polarity} correlation ≥ ${delta}${overlap}, ${min_scorers} or more scorers`;
}

/** @param {ClusteringSummary} clustering */
export const describeSaved = ({ id, created_at, stale, summary }) =>
  `Clustering ${id}: ${summary.kept.toLocaleString('en')} kept (${dateTime(created_at)}${stale ? ', stale' : ''})`;
