// One job: its progress, and in place of that its result once it is done.
import { titleOf } from '../dataset/listing.js';
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { dateTime } from '../lib/format.js';
import { outcome } from '../lib/forms.js';
import { card, facts, hint, page, simulatedBadge } from '../lib/page.js';
import { isActive, jobButtons, jobTitle, KINDS, STALE, standing, stateBadges } from './parts.js';
import { patch, watch } from './watch.js';

/** @import {ScreenContext} from '../lib/types.js' */
/** @import {Job} from './types.js' */

/** @param {Job} job */
function factsOf(job) {
  const { recording } = job;
  return facts([
    ['State', stateBadges(job)],
    [job.failure ? 'Cause' : 'Progress', standing(job)],
    recording !== null && [
      'Recording',
      h('a', { href: `#/recordings/${recording.id}` }, titleOf(recording)),
    ],
    ['Settings', KINDS[job.kind].describe(job.settings)],
    ['Started by', `${job.created_by}, ${dateTime(job.created_at)}`],
  ]);
}

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { params, user, signal } = context;
  /** @type {() => Promise<Job>} */
  const load = () => api('GET', `/jobs/${params.job}`, undefined, { signal });
  /** @param {Job} job */
  const showResult = async (job) => (await KINDS[job.kind].loadResult()).show(root, job, context);
  const first = await load();
  if (first.state === 'done') return showResult(first);

  const finished = new AbortController();
  signal.addEventListener('abort', () => finished.abort());
  const result = outcome();
  const body = h('div', { class: 'stack' });
  /** @param {boolean} isDeleted */
  async function onChange(isDeleted) {
    if (isDeleted) location.hash = '#/jobs';
    else await watcher.refresh();
  }
  /** @param {Job} job */
  async function draw(job) {
    if (job.state === 'done') {
      await showResult(job);
      finished.abort();
      return false;
    }
    const buttons = jobButtons(job, { user, button: result.button, onChange, signal });
    const advice = isActive(job)
      ? 'The result shows here when it is ready. You can leave meanwhile.'
      : 'A retry goes on from where it stopped.';
    const parts = [
      factsOf(job),
      hint(advice, job.stale && ` ${STALE} It goes on with the earlier ones.`),
    ];
    patch(body, h('div', {}, parts, h('div', { class: 'row' }, buttons)));
    return isActive(job);
  }
  const watcher = watch(load, draw, finished.signal);
  const badges = simulatedBadge(first.recording?.simulated ?? false);
  fill(
    root,
    page(
      { title: jobTitle(first), parent: ['#/jobs', 'Jobs'], badges, narrow: true },
      watcher.element,
      result.element,
      card(`Job ${first.id}`, body),
    ),
  );
  await draw(first);
  await watcher.refresh();
}
