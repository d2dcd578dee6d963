// One dataset: its recordings and their details, and uploading more.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { confirmed, errorNotice, field, form, modal, outcome } from '../lib/forms.js';
import { card, empty, hint, linkButton, page, simulatedBadge } from '../lib/page.js';
import { sweepDataset } from '../sweep/start.js';
import { addEvents } from './add-events.js';
import { clipsFromTable } from './clips.js';
import { editDetails } from './details-form.js';
import { detailsFromTable } from './details-table.js';
import { dropZone } from './drop-zone.js';
import { reviewTexts } from './erasing.js';
import { titleOf } from './listing.js';
import { RecordingTable } from './recording-table.js';
import { uploadsTo } from './uploads.js';

/** @import {Task} from '../lib/forms.js' */
/** @import {ScreenContext} from '../lib/types.js' */
/** @import {Listed} from './listing.js' */

/** However fast files are stored, the list is fetched no more often than this. */
const REFRESH_MS = 1000;

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params: { dataset }, user, signal }) {
  const admin = user.role === 'admin';
  const path = `/datasets/${dataset}`;
  const { name } = await api('GET', path, undefined, { signal });
  const [badges, intro, next, list] = [h('span'), h('span'), h('span'), h('div')];
  const result = outcome();
  /** @type {Listed[]} */
  let recordings = [];
  /** Whatever a task did, or half did, the list shows.
   * @type {(task: Task) => Task} */
  const refreshing = (task) => () => task().finally(refresh);
  /** @param {Task} task */
  const run = (task) => result.run(refreshing(task));
  const table = new RecordingTable(
    admin
      ? {
          edit: (chosen) => run(async () => void (await editDetails(chosen, signal))),
          remove: (chosen) => run(() => remove(path, chosen, signal)),
        }
      : null,
  );
  /** @type {(text: string, task: Task) => HTMLElement} */
  const tool = (text, task) => result.button(text, refreshing(task));
  const tools = h(
    'div',
    { class: 'row' },
    admin && [
      tool('Details from a table', () => detailsFromTable(dataset, signal)),
      tool(
        'Clips from a table',
        async () => (await clipsFromTable(dataset)) && 'The clips are cut.',
      ),
      tool('Review annotation texts', () => reviewTexts(dataset, signal)),
    ],
    result.button('Sweep', () => sweepDataset(dataset, recordings, signal)),
  );

  let newest = 0;
  async function refresh() {
    const ticket = ++newest;
    const listed = await listAll(`${path}/recordings?limit=10000`, { signal });
    if (ticket !== newest) return;
    recordings = listed;
    const seconds = recordings.reduce((sum, recording) => sum + recording.duration, 0);
    const any = recordings.length > 0;
    const advice = admin ? 'Upload some above.' : 'An administrator can upload some.';
    const trial = linkButton(`#/trials/new?dataset=${dataset}`, 'Next: create a trial', true);
    fill(intro, `${count(recordings.length, 'recording')}, ${duration(seconds)} in all`);
    fill(badges, simulatedBadge(recordings.some((recording) => recording.simulated)));
    fill(next, admin && any && trial);
    table.show(recordings);
    tools.hidden = !any;
    if (!any) fill(list, empty(`No recordings yet. ${advice}`));
    else if (!table.element.isConnected) fill(list, table.element);
  }
  await refresh();

  /** @type {import('./uploads.js').Opener} */
  const open = (kind, file) =>
    new Promise((resolve) => {
      run(async () => {
        const said = await (kind === 'details'
          ? detailsFromTable(dataset, signal, file)
          : addEvents(recordings, signal, file));
        resolve(said);
        return said;
      });
    });
  const onStored = () => refresh().catch((error) => fill(list, errorNotice(error)));
  const actions = admin && [
    h('button', { onclick: () => rename(root, path, signal) }, 'Rename'),
    result.button('Delete', () => deleteDataset(path, recordings, signal), { class: 'danger' }),
    next,
  ];
  fill(
    root,
    page(
      { title: name, parent: ['#/datasets', 'Datasets'], badges, intro, actions },
      admin && uploadCard(root, dataset, { open, onStored }, signal),
      card('Recordings', tools, result.element, list),
    ),
  );
}

/** @param {HTMLElement} root
 * @param {number} dataset
 * @param {{open: import('./uploads.js').Opener, onStored: () => Promise<void>}} screen
 * @param {AbortSignal} signal */
function uploadCard(root, dataset, { open, onStored }, signal) {
  const uploads = uploadsTo(dataset);
  uploads.open = open;
  let [isDue, isRefreshing] = [false, false];
  async function refreshSoon() {
    isDue = true;
    if (isRefreshing) return;
    isRefreshing = true;
    while (isDue && !signal.aborted) {
      isDue = false;
      await onStored();
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
    isRefreshing = false;
  }
  uploads.addEventListener('stored', refreshSoon, { signal });
  uploads.addEventListener('idle', onStored, { signal });
  return card(
    'Upload',
    dropZone(root, (files) => uploads.add(files)),
    hint(
      'Identifying header fields are blanked before a file is stored. ',
      'Scorers see neither file names nor the files’ own annotations.',
    ),
    uploads.element,
  );
}

/** @param {HTMLElement} root
 * @param {string} path
 * @param {AbortSignal} signal */
function rename(root, path, signal) {
  const heading = /** @type {HTMLElement} */ (root.querySelector('h1'));
  const input = h('input', { value: heading.textContent, required: true, autocomplete: 'off' });
  async function save() {
    const { name } = await api('PATCH', path, { name: input.value });
    fill(heading, name);
    document.title = `${name} · eegnet`;
    close();
  }
  const content = form('Save', save, field('Name', input));
  const { close } = modal({ title: 'Rename the dataset', signal }, content);
}

/** @param {string} path
 * @param {Listed[]} recordings
 * @param {AbortSignal} signal */
async function deleteDataset(path, recordings, signal) {
  const text = `It holds ${count(recordings.length, 'recording')}. Those in no other dataset are deleted for good, with their files and details.`;
  if (!(await confirmed({ title: 'Delete the dataset?', text, action: 'Delete it' }, signal)))
    return;
  await api('DELETE', path);
  if (!signal.aborted) location.hash = '#/datasets';
}

/** @param {string} path
 * @param {Listed[]} chosen
 * @param {AbortSignal} signal */
async function remove(path, chosen, signal) {
  const what = chosen.length === 1 ? titleOf(chosen[0]) : count(chosen.length, 'recording');
  const text = 'A recording that is in no other dataset is deleted for good, with its file.';
  if (!(await confirmed({ title: `Remove ${what}?`, text, action: 'Remove' }, signal))) return;
  await api('POST', `${path}/remove`, { recording_ids: chosen.map(({ id }) => id) });
  return `Removed ${what}.`;
}
