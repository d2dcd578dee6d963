// The options of an import: whose marks they are, and what to do with those that do not fit.
import { h } from '../lib/dom.js';
import { field, select } from '../lib/forms.js';
import { card } from '../lib/page.js';
import { folderOf } from './pick.js';

/** @import {Trial} from '../lib/types.js' */
/** @import {Plan, Preview} from './plan.js' */

/** @param {string} text */
function tick(text) {
  const input = h('input', { type: 'checkbox' });
  return { input, element: h('label', { class: 'choice' }, input, h('span', {}, text)) };
}

/** @param {Trial} trial
 * @param {() => void} oninput */
export function optionsForm({ mode }, oninput) {
  const scorer = h('input', { autocomplete: 'off' });
  const kind = select([
    ['imported', 'A reader, such as one of an earlier study'],
    ['machine', 'A detector'],
  ]);
  const read = select([
    ['own', 'Those that the scorer has a file or a row for'],
    ['imported', 'All that occur in these files'],
    ['all', 'All of the trial’s'],
  ]);
  const otherLabels = select([
    ['keep', 'Keep the marks, without a class'],
    ['leave_out', 'Leave the marks out'],
  ]);
  if (mode !== 'annotate') otherLabels.prepend(h('option', { value: 'refuse' }, 'Ask about each'));
  otherLabels.selectedIndex = 0;
  const byFolder = tick('Each folder holds one scorer’s files, and names that scorer');
  const replace = tick('Replace the marks that the scorer has on these recordings already');
  const trim = tick('Cut marks to the recording’s length, and leave out those outside it');
  const channels = tick('Keep marks on channels that the recording lacks');
  const recordings = tick('Leave out marks for recordings that are not in this trial');

  const whose = card(
    'Whose marks',
    field('Scorer’s name', scorer, 'Not needed where the files name their scorers.'),
    byFolder.element,
    field('Made by', kind, 'A detector is compared with each reader, but has no vote in clusters.'),
    field('Recordings read', read, 'Only these count. One without marks means “nothing found”.'),
  );
  const misfits = card(
    'What does not fit',
    field('Labels that are no class', otherLabels),
    [trim, channels, recordings, replace].map(({ element }) => element),
  );
  return {
    element: h('div', { class: 'columns', oninput }, whose, misfits),
    /** Shows only the options that can matter.
     * @param {Plan} plan
     * @param {Preview} preview */
    adapt({ files }, { scorers }) {
      const folders = new Set(files.map(({ name }) => folderOf(name)));
      const clash = scorers.some(({ earlier_marks }) => earlier_marks > 0);
      byFolder.element.hidden = folders.size < 2 && !byFolder.input.checked;
      replace.element.hidden = !clash && !replace.input.checked;
    },
    /** @param {Plan} plan */
    body: (plan) => ({
      ...plan.body((path) => (byFolder.input.checked && folderOf(path)) || undefined),
      scorer: scorer.value.trim() || undefined,
      kind: kind.value,
      read: read.value,
      other_labels: otherLabels.value,
      outside: trim.input.checked ? 'trim' : 'refuse',
      unknown_channels: channels.input.checked ? 'keep' : 'refuse',
      unknown_recordings: recordings.input.checked ? 'leave_out' : 'refuse',
      replace: replace.input.checked,
    }),
  };
}
