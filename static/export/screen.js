// Taking a trial's marks or answers on to other tools.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice, outcome } from '../lib/forms.js';
import { card, facts, hint, page, table } from '../lib/page.js';
import { MODES, trialBadges } from '../lib/trials.js';
import { exportChoices } from './choices.js';
import { download, fileSize } from './download.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */

/** @typedef {object} Preview
 * @property {string} name
 * @property {boolean} zip
 * @property {number} size
 * @property {number} recordings
 * @property {number} scorers
 * @property {number} marks
 * @property {number} file_count
 * @property {{name: string, size: number}[]} files
 * @property {string[]} losses */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, signal }) {
  const path = `/trials/${params.trial}`;
  /** @type {[Trial, any[]]} */
  const [trial, recordings] = await Promise.all([
    api('GET', path, undefined, { signal }),
    listAll(`${path}/recordings`, { signal }),
  ]);
  const chosen = exportChoices(trial, recordings, refresh);
  const summary = h('div', {}, hint('Looking at the trial…'));
  const remarks = h('div', { class: 'stack' });
  const action = downloader(signal);
  let asking = new AbortController();
  signal.addEventListener('abort', () => asking.abort());

  async function refresh() {
    asking.abort();
    const own = (asking = new AbortController()).signal;
    const asked = `${path}/export?${chosen.query()}`;
    action.offer(null);
    summary.setAttribute('aria-busy', 'true');
    const answer = await api('GET', `${asked}&preview=true`, undefined, { signal: own }).then(
      (preview) => ({ brief: totals(preview, trial), more: details(preview), offered: asked }),
      (error) => ({ brief: errorNotice(error), more: [], offered: null }),
    );
    if (own.aborted) return;
    summary.removeAttribute('aria-busy');
    fill(summary, answer.brief);
    fill(remarks, answer.more);
    action.offer(answer.offered);
  }

  const columns = [
    card('Choose', chosen.element),
    card('What you get', summary, action.element, remarks),
  ];
  fill(
    root,
    page(
      { title: 'Export', parent: [`#${path}`, trial.name], badges: trialBadges(trial) },
      h('div', { class: 'columns' }, columns),
    ),
  );
  await refresh();
}

/** @param {Preview} preview
 * @param {Trial} trial */
function totals(preview, trial) {
  const { name, zip, size } = preview;
  const held = [
    count(preview.marks, MODES[trial.mode].marks ? 'mark' : 'answer'),
    count(preview.scorers, 'scorer'),
    count(preview.recordings, 'recording'),
  ];
  return facts([
    ['File', name],
    ['Size', zip ? `${fileSize(size)}, unpacked` : fileSize(size)],
    ['Holds', held.join(', ')],
  ]);
}

/** @param {Preview} preview */
function details({ zip, files, file_count, losses }) {
  const listing = h(
    'details',
    {},
    h('summary', {}, count(file_count, 'file')),
    table('Files', files, [
      { title: 'Name', cell: (file) => file.name },
      { title: 'Size', right: true, cell: (file) => fileSize(file.size) },
    ]),
    files.length < file_count && hint(`These are the first ${count(files.length, 'file')}.`),
  );
  const sentences = losses.map((loss) => h('li', {}, loss));
  return [
    losses.length > 0 && h('h3', {}, 'What it cannot hold'),
    losses.length > 0 &&
      h(
        'ul',
        {
          class: 'stack tight',
          style: { margin: 0, padding: '0 0 0 1.2em' },
          'aria-label': 'What it cannot hold',
        },
        sentences,
      ),
    hint('Notes, labels and scorers’ names go as they were typed. Each export is logged.'),
    zip && listing,
  ];
}

/** The button, and the wait that follows it.
 * @param {AbortSignal} leaving */
function downloader(leaving) {
  const result = outcome();
  const wait = h('div', { class: 'row' });
  /** @type {string | null} */
  let offered = null;

  async function run() {
    if (!offered) return;
    const stop = new AbortController();
    const cancel = () => stop.abort();
    leaving.addEventListener('abort', cancel);
    const bar = h('progress', { 'aria-label': 'Export' });
    const words = h('span', {}, 'The server is writing the files…');
    fill(wait, bar, words, h('button', { type: 'button', onclick: cancel }, 'Cancel'));
    /** @param {number} received
     * @param {number} total */
    const onProgress = (received, total) => {
      if (total) bar.value = received / total;
      fill(words, `Received ${fileSize(received)}`, total > 0 && ` of ${fileSize(total)}`);
    };
    try {
      return `${await download(offered, onProgress, stop.signal)} is in your downloads.`;
    } catch (error) {
      if (!stop.signal.aborted) throw error;
      button.focus();
    } finally {
      leaving.removeEventListener('abort', cancel);
      fill(wait);
    }
  }
  const button = result.button('Download', run, { class: 'primary', disabled: true });
  return {
    element: h('div', { class: 'stack' }, h('div', { class: 'row' }, button, wait), result.element),
    /** @param {string | null} path What the button fetches: the export whose preview is shown. */
    offer(path) {
      offered = path;
      button.disabled = !path;
    },
  };
}
