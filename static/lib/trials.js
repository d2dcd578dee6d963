// How trials and clusterings are named and shown, wherever they appear.
import { h } from './dom.js';
import { count, dateTime, duration } from './format.js';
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

/** @param {Trial} trial */
export const takesImports = (trial) => MODES[trial.mode].marks && !trial.blinded && !trial.gold_id;

const STATES = { draft: ['Draft', 'warn'], open: ['Open', 'ok'], closed: ['Closed', ''] };

/** @param {Trial} trial */
export function trialBadges(trial) {
  const [text, tone] = STATES[trial.state];
  const also = [
    trial.archived && 'Archived',
    trial.gold_id && 'Training',
    trial.round > 1 && `Round ${trial.round}`,
  ];
  return [
    h('span', { class: `badge ${tone}` }, text),
    ...also.map((word) => Boolean(word) && h('span', { class: 'badge' }, word)),
    simulatedBadge(trial.simulated),
  ];
}

/** Where a scorer does this trial's work.
 * @param {Trial} trial */
export const scoringLink = (trial) =>
  `#/trials/${trial.id}/${MODES[trial.mode].marks ? 'mark' : 'classify'}`;

/** @param {Progress} progress */
export const isFinished = ({ done, total }) => total > 0 && done >= total;

/** @param {Progress & {left?: boolean}} scorer */
export const hasWorkLeft = ({ done, total, left }) => !left && done < total;

/** @param {{role: string, state?: string}} user */
export const canScore = ({ role, state }) => role !== 'worker' && state !== 'deactivated';

/** An estimate, no finer than it deserves: 'about 7 min', 'about 1 h 20 min'.
 * @param {number} seconds */
export function roughly(seconds) {
  if (seconds < 60) return 'under a minute';
  const step = seconds < 900 ? 60 : seconds < 7200 ? 300 : 1800;
  return `about ${duration(Math.round(seconds / step) * step)}`;
}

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

/** @param {ClusteringSummary & {parent_id?: number | null, edited_at?: string | null}} clustering */
export function describeSaved({ id, created_at, edited_at, parent_id, stale, summary }) {
  const notes = [
    dateTime(edited_at ?? created_at),
    parent_id && `corrected from ${parent_id}`,
    stale && 'stale',
  ];
  return `Clustering ${id}: ${summary.kept.toLocaleString('en')} kept (${notes.filter(Boolean).join(', ')})`;
}
