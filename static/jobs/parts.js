// How a job is named, shown and changed, wherever it appears.
import { titleOf } from '../dataset/listing.js';
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { confirmed } from '../lib/forms.js';
import { settingsText } from '../sweep/settings.js';

/** @import {outcome} from '../lib/forms.js' */
/** @import {ScreenContext, User} from '../lib/types.js' */
/** @import {Job} from './types.js' */

/** @typedef {object} Kind
 * @property {string} name
 * @property {(settings: any) => string} describe
 * @property {() => Promise<{show: (root: HTMLElement, job: Job, context: ScreenContext) => Promise<void>}>} loadResult */

/** @type {Record<string, Kind>} */
export const KINDS = {
  sweep: { name: 'Sweep', describe: settingsText, loadResult: () => import('../sweep/screen.js') },
};

const STATES = {
  queued: ['Waiting', ''],
  running: ['Running', 'warn'],
  done: ['Done', 'ok'],
  failed: ['Failed', 'error'],
  cancelled: ['Cancelled', ''],
};

export const STALE = 'The recording’s channels were corrected after this job was started.';

/** @param {Job} job */
export const isActive = ({ state }) => state === 'queued' || state === 'running';

/** @param {Job} job */
export const jobTitle = ({ kind, recording }) =>
  KINDS[kind].name + (recording ? ` of ${titleOf(recording)}` : '');

/** @param {Job} job */
export function stateBadges({ state, stale }) {
  const [text, tone] = STATES[state];
  return [
    h('span', { class: `badge ${tone}` }, text),
    stale && ' ',
    stale && h('span', { class: 'badge warn', title: STALE }, 'Stale'),
  ];
}

/** No more exact than the estimate is.
 * @param {number} seconds */
export function timeLeftText(seconds) {
  const step = seconds < 60 ? 5 : seconds < 3600 ? 60 : 600;
  return `about ${duration(Math.max(1, Math.round(seconds / step)) * step)} left`;
}

/** How far it has got, or what came of it.
 * @param {Job} job */
export function standing(job) {
  if (job.failure) return job.failure.message;
  if (job.state === 'done') {
    return job.event_count === null ? 'Hidden while you score' : count(job.event_count, 'event');
  }
  const left = job.seconds_left === null ? '' : `, ${timeLeftText(job.seconds_left)}`;
  return h(
    'span',
    { class: 'row' },
    h('progress', { value: job.progress, 'aria-hidden': 'true' }),
    `${Math.floor(100 * job.progress)}%${left}`,
  );
}

/** Cancel, or retry and delete, for a user who may.
 * @param {Job} job
 * @param {object} options
 * @param {User} options.user
 * @param {ReturnType<typeof outcome>['button']} options.button
 * @param {(isDeleted: boolean) => Promise<void>} options.onChange
 * @param {AbortSignal} options.signal */
export function jobButtons(job, { user, button, onChange, signal }) {
  if (user.role !== 'admin' && user.username !== job.created_by) return [];
  const path = `/jobs/${job.id}`;
  /** @type {(text: string, task: () => Promise<void>) => HTMLElement} */
  const named = (text, task) => button(text, task, { 'aria-label': `${text} job ${job.id}` });
  const post = (/** @type {string} */ action) => async () => {
    await api('POST', `${path}/${action}`);
    await onChange(false);
  };
  async function remove() {
    const text = `${jobTitle(job)} goes, with what it found. Trials keep the marks that they took from it.`;
    if (!(await confirmed({ title: 'Delete the job?', text, action: 'Delete it' }, signal))) return;
    await api('DELETE', path);
    await onChange(true);
  }
  if (isActive(job)) return [named('Cancel', post('cancel'))];
  return [job.state !== 'done' && named('Retry', post('retry')), named('Delete', remove)];
}
