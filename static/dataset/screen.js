// One dataset: its recordings, and uploading more.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { card, empty, hint, linkButton, page, simulatedBadge, table } from '../lib/page.js';
import { dropZone } from './drop-zone.js';
import { uploadsTo } from './uploads.js';

/** @import {RecordingSummary, ScreenContext} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, user, signal }) {
  const admin = user.role === 'admin';
  const path = `/datasets/${params.dataset}`;
  const { name } = await api('GET', path, undefined, { signal });
  const [list, badges, intro, actions] = [h('div'), h('span'), h('span'), h('div')];

  let newest = 0;
  async function refresh() {
    const ticket = ++newest;
    /** @type {RecordingSummary[]} */
    const recordings = await listAll(`${path}/recordings`, { signal });
    if (ticket !== newest) return;
    const seconds = recordings.reduce((sum, recording) => sum + recording.duration, 0);
    const any = recordings.length > 0;
    const advice = admin ? 'Upload some above.' : 'An administrator can upload some.';
    const next = `#/trials/new?dataset=${params.dataset}`;
    fill(intro, `${count(recordings.length, 'recording')}, ${duration(seconds)} in all`);
    fill(badges, simulatedBadge(recordings.some((recording) => recording.simulated)));
    fill(actions, admin && any && linkButton(next, 'Next: create a trial', true));
    fill(list, any ? recordingTable(recordings) : empty(`No recordings yet. ${advice}`));
  }
  await refresh();

  let upload;
  if (admin) {
    const uploads = uploadsTo(params.dataset);
    const onStored = () => refresh().catch((error) => fill(list, errorNotice(error)));
    uploads.addEventListener('stored', onStored, { signal });
    upload = card(
      'Upload',
      dropZone(root, (files) => uploads.add(files)),
      hint(
        'Identifying header fields are blanked before a file is stored. ',
        'Scorers see neither file names nor the files’ own annotations.',
      ),
      uploads.element,
    );
  }
  fill(
    root,
    page(
      { title: name, parent: ['#/datasets', 'Datasets'], badges, intro, actions },
      upload,
      card('Recordings', list),
    ),
  );
}

/** @param {RecordingSummary[]} recordings */
function recordingTable(recordings) {
  const link = (/** @type {RecordingSummary} */ { id, name, simulated }) => [
    h('a', { href: `#/recordings/${id}` }, name ?? `Recording ${id}`),
    ' ',
    simulatedBadge(simulated),
    name === null && h('span', { class: 'hint' }, ' (name hidden from you)'),
  ];
  return table('Recordings', recordings, [
    { title: 'File (click to see its EEG)', cell: link },
    { title: 'Length', right: true, cell: (recording) => duration(recording.duration) },
  ]);
}
