// The card with the matrix of scorers by recordings, and the ways to download it.
import { apiUrl } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { messageOf } from '../lib/forms.js';
import { card, hint } from '../lib/page.js';
import { MODES } from '../lib/trials.js';
import { Matrix } from './matrix.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {TrialProgress} from './progress-feed.js' */

/** How many recordings have fewer readers than the trial wants. One whose items are all withdrawn
 * has no cells, and wants none.
 * @param {Trial} trial
 * @param {TrialProgress} progress */
function countShort({ readers_per_recording: wanted, mode, round }, { scorers, recordings }) {
  if (!wanted || round > 1) return 0;
  const readers = new Map(MODES[mode].marks ? recordings.map(({ id }) => [id, 0]) : []);
  for (const { left, cells } of scorers) {
    for (const { recording_id: id, state } of cells) {
      readers.set(id, (readers.get(id) ?? 0) + Number(!left || state === 'done'));
    }
  }
  return [...readers.values()].filter((number) => number < wanted).length;
}

/** @param {Trial} trial */
export function progressCard(trial) {
  const matrix = new Matrix();
  const notes = h('div', { class: 'stack tight' });
  const contact = h('span', { class: 'hint' }, 'This keeps itself current.');
  const address = apiUrl(`/trials/${trial.id}/progress`);
  const files = h(
    'span',
    { class: 'row' },
    h('a', { href: `${address}?format=csv` }, 'Progress as CSV'),
    h('a', { href: address, download: 'progress.json' }, 'Progress as JSON'),
  );
  const element = card(
    'Progress',
    matrix.element,
    notes,
    h('div', { class: 'row spread' }, contact, files),
  );
  return {
    element,
    /** @param {TrialProgress} progress */
    show(progress) {
      element.hidden = progress.scorers.length === 0;
      matrix.show(progress);
      const short = countShort(trial, progress);
      fill(
        notes,
        short > 0 &&
          h(
            'p',
            { class: 'notice warn' },
            `Too few readers are left for ${count(short, 'recording')}. Assign another scorer.`,
          ),
        progress.veiled &&
          hint(
            'You score these recordings too, so counts and times for each recording are hidden from you.',
          ),
      );
      notes.hidden = !notes.hasChildNodes();
    },
    /** @param {unknown} [error] */
    onContact(error) {
      contact.className = error ? 'notice warn' : 'hint';
      fill(
        contact,
        error ? `This may be out of date. ${messageOf(error)}` : 'This keeps itself current.',
      );
    },
  };
}
