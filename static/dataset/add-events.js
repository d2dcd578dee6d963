// Adding a file of annotations to a recording's own.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { field, select } from '../lib/forms.js';
import { importFile } from './file-preview.js';
import { namesake, titleOf } from './listing.js';

/** Resolves to what to tell the user, or null where nothing was stored.
 * @param {{id: number, name: string | null}[]} recordings Those that it may belong to.
 * @param {AbortSignal} signal
 * @param {File} [file] */
export async function addEvents(recordings, signal, file) {
  const target = select([['', 'Choose one']]);
  target.append(...recordings.map((each) => h('option', { value: each.id }, titleOf(each))));
  const likely = recordings.length === 1 ? recordings[0] : file && namesake(file.name, recordings);
  target.value = String(likely?.id ?? '');
  const answer = await importFile({
    title: 'Add annotations to a recording',
    label: 'File of annotations',
    advice:
      'EDF+, BIDS events, MNE, Temple, SzCORE or CSV. They join the recording’s own annotations, ' +
      'which scorers never see. To compare them with scorers’ marks, import them on a trial’s page.',
    option: field('Recording', target),
    path: (preview) =>
      target.value ? `/recordings/${target.value}/events?preview=${preview}` : null,
    describe: ({ found, errors }) => ({
      content: [!errors && h('p', { role: 'status' }, `It holds ${count(found, 'annotation')}.`)],
      action: found > 0 && 'Add them',
    }),
    file,
    signal,
  });
  if (!answer) return null;
  const known = answer.found - answer.added;
  const had = known > 0 ? `; the recording had the other ${known} already` : '';
  return `${count(answer.added, 'annotation')} added${had}.`;
}
