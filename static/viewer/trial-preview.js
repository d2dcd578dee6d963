// An administrator's try at a trial's scoring screen, in which nothing is stored.
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { keepUnsaved } from '../lib/preferences.js';

/** @import {Item, RecordingSummary, Trial} from '../lib/types.js' */

/** Gives the trial as a new scorer would find it, and shows a banner until the signal aborts. Its
 * id is 0, so that nothing of the user's real work in it is taken up, and no request can reach it.
 * @param {Trial} trial
 * @param {AbortSignal} signal
 * @returns {Promise<Trial>} */
export async function startPreview(trial, signal) {
  /** @type {{recordings: RecordingSummary[], items: Item[]}} */
  const preview = await api('GET', `/trials/${trial.id}/preview`, undefined, { signal });
  signal.throwIfAborted();
  if (trial.round > 1 && preview.items.length === 0)
    throw new Error('The first round has ended, so there is nothing to preview. Preview a copy.');
  keepUnsaved(signal);
  const banner = h(
    'aside',
    { class: 'notice warn row spread preview-banner', 'aria-label': 'Preview' },
    h(
      'span',
      {},
      h('b', {}, 'Preview. '),
      'This is what a scorer sees. Nothing that you do here is stored.',
      trial.gold_id !== null && ' Trainees also get feedback, which is not shown here.',
    ),
    h('a', { href: `#/trials/${trial.id}` }, 'Leave the preview'),
  );
  document.querySelector('main')?.before(banner);
  signal.addEventListener('abort', () => banner.remove());
  const display_limits = { ...trial.display_limits };
  if (trial.hide_age_and_state) Object.assign(display_limits, { hide_age_and_state: true });
  return {
    ...trial,
    id: 0,
    gold_id: null,
    round: 1,
    display_limits,
    preview: { ...preview, of: trial.id },
  };
}
