// Sends files to a dataset one at a time, and lists how each went. It carries on while the user
// is on other screens.
import { ApiError, apiUrl, connection, refusal } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { messageOf } from '../lib/forms.js';
import { hint, simulatedBadge } from '../lib/page.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Recording} from '../lib/types.js' */
/** @typedef {'waiting' | 'sending' | 'stored' | 'failed' | 'other'} State */
/** @typedef {{file: File, row: HTMLElement, state: State, warned?: boolean, mayPass?: boolean}} Upload */
/** @typedef {'details' | 'annotations'} Kind Of a file that is no recording. */
/** @typedef {(kind: Kind, file: File) => Promise<string | null>} Opener Gives what came of it. */

const OTHER_KINDS = {
  details: ['A table of details, not a recording.', 'Preview details'],
  annotations: ['Annotations only, with no EEG.', 'Add to a recording'],
};

/** What a file of text is for; null for any other, which the server judges.
 * @param {File} file
 * @returns {Promise<Kind | null>} */
async function kindOf(file) {
  if (!/\.(tsv|csv|csv_bi|txt)$/i.test(file.name)) return null;
  // Dropping the zero bytes makes headings in UTF-16 readable too.
  const start = (await file.slice(0, 4096).text()).replaceAll('\0', '');
  const timed = /(^|[\s,;"#\ufffd])(onset|start|start.?time)( ?\(\w+\))?"? *[,;\t]/i.test(start);
  return timed ? 'annotations' : 'details';
}

/** With XMLHttpRequest, because fetch does not report an upload's progress.
 * @param {number} dataset
 * @param {File} file
 * @param {(share: number) => void} onProgress
 * @returns {Promise<{recording: Recording, isNew: boolean}>} */
function send(dataset, file, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const name = encodeURIComponent(file.name);
    request.open('POST', apiUrl(`/datasets/${dataset}/recordings?name=${name}`));
    request.setRequestHeader('Content-Type', 'application/octet-stream');
    request.responseType = 'json';
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
    request.onerror = request.onabort = () => {
      const why = 'The upload broke off: the connection was lost, or the file could not be read.';
      reject(new ApiError(0, 'unreachable', why));
    };
    request.onload = () => {
      const { status, response } = request;
      if (status < 300 && response) resolve({ recording: response, isNew: status === 201 });
      else reject(refusal(status, response));
    };
    request.send(file);
  });
}

/** @param {string} text
 * @param {string} [tone] */
const badge = (text, tone = '') => h('span', { class: `badge ${tone}` }, text);

/** Fires 'stored' after each file that the server has taken, and 'idle' after the last. */
class Uploads extends EventTarget {
  /** @type {Upload[]} */
  #uploads = [];
  #dataset;
  #summary = h('p', { class: 'grow', role: 'status' });
  #list = h('ul', { class: 'uploads', 'aria-label': 'Uploads' });
  #retry = h('button', { onclick: () => this.#enqueue(this.#retriable) }, 'Try all again');
  #clear = h('button', { onclick: () => this.#forget() }, 'Clear list');
  element = h(
    'div',
    { class: 'stack tight', hidden: true },
    h('div', { class: 'row' }, this.#summary, this.#retry, this.#clear),
    this.#list,
  );
  isBusy = false;
  /** Set by the screen that shows the list.
   * @type {Opener | null} */
  open = null;

  /** @param {number} dataset */
  constructor(dataset) {
    super();
    this.#dataset = dataset;
  }

  get #retriable() {
    return this.#uploads.filter(({ state, mayPass }) => state === 'failed' && mayPass);
  }

  /** @param {File[]} files */
  async add(files) {
    const kinds = await Promise.all(files.map((file) => kindOf(file).catch(() => null)));
    /** @type {Upload[]} */
    const added = files.map((file) => ({
      file,
      row: h('li', { class: 'stack tight' }),
      state: 'other',
    }));
    for (const [i, upload] of added.entries()) {
      this.#uploads.push(upload);
      this.#list.append(upload.row);
      if (kinds[i]) this.#offer(upload, kinds[i]);
    }
    await this.#enqueue(added.filter((_, i) => !kinds[i]));
    // A file that came alone can be meant for nothing else.
    if (added.length === 1 && added[0].state === 'other' && this.element.isConnected) {
      added[0].row.querySelector('button')?.click();
    }
  }

  #forget() {
    this.#uploads = [];
    fill(this.#list);
    this.element.hidden = true;
  }

  /** @param {Upload[]} uploads */
  async #enqueue(uploads) {
    for (const upload of uploads) this.#show(upload, 'waiting', badge('Waiting'));
    this.#summarise();
    if (this.isBusy) return;
    this.isBusy = true;
    for (let next; (next = this.#uploads.find(({ state }) => state === 'waiting'));) {
      await this.#send(next);
      this.#summarise();
    }
    this.isBusy = false;
    this.dispatchEvent(new Event('idle'));
  }

  /** @param {Upload} upload
   * @param {Kind} kind */
  #offer(upload, kind) {
    const [what, action] = OTHER_KINDS[kind];
    const onclick = async () => {
      const said = await this.open?.(kind, upload.file);
      if (!said) return;
      this.#show(upload, 'stored', [hint(said), badge('Stored', 'ok')]);
      this.#summarise();
    };
    this.#show(upload, 'other', [hint(what), h('button', { onclick }, action)]);
    this.#list.prepend(upload.row);
  }

  /** @param {Upload} upload */
  async #send(upload) {
    const bar = h('progress', { value: 0, 'aria-label': `Uploading ${upload.file.name}` });
    this.#show(upload, 'sending', bar);
    try {
      const { recording, isNew } = await send(this.#dataset, upload.file, (n) => (bar.value = n));
      this.#showStored(upload, recording, isNew);
      this.dispatchEvent(new Event('stored'));
    } catch (error) {
      const status = error instanceof ApiError ? error.status : 0;
      if (status === 401) {
        this.#show(upload, 'waiting', badge('Waiting'));
        await new Promise((go) => connection.addEventListener('signed-in', go, { once: true }));
        return;
      }
      if (error instanceof ApiError && error.code === 'no_signals') {
        return this.#offer(upload, 'annotations');
      }
      upload.mayPass = status === 0 || status >= 500;
      const onclick = () => this.#enqueue([upload]);
      const again = upload.mayPass && h('button', { onclick }, 'Try again');
      const why = h('p', { class: 'notice error' }, messageOf(error));
      this.#show(upload, 'failed', [again, badge('Not stored', 'error')], [why]);
    }
  }

  /** @param {Upload} upload
   * @param {Recording} recording
   * @param {boolean} isNew */
  #showStored(upload, recording, isNew) {
    const { id, name, format, channels, warnings, simulated, duration: seconds } = recording;
    const result = [
      hint(`${format}, ${count(channels.length, 'channel')}, ${duration(seconds)}`),
      h('a', { href: `#/recordings/${id}` }, 'Preview'),
      simulatedBadge(simulated),
      isNew ? badge('Stored', 'ok') : badge('Stored before'),
    ];
    const notes = warnings.map((text) => h('p', { class: 'notice warn' }, text));
    if (!isNew && name && name !== upload.file.name) {
      notes.unshift(h('p', { class: 'notice' }, `The same EEG as “${name}”. It is kept once.`));
    }
    upload.warned = warnings.length > 0;
    this.#show(upload, 'stored', result, notes);
  }

  /** @param {Upload} upload
   * @param {State} state
   * @param {Child | Child[]} result
   * @param {Child[]} [notes] */
  #show(upload, state, result, notes = []) {
    upload.state = state;
    const name = h('span', { class: 'grow' }, upload.file.name);
    fill(upload.row, h('div', { class: 'row' }, name, result), notes);
    // Among a hundred files, those with something to say must be the ones in view.
    if (notes.length > 0) this.#list.prepend(upload.row);
  }

  #summarise() {
    const tally = (/** @type {State} */ state) =>
      this.#uploads.filter((upload) => upload.state === state).length;
    const warned = this.#uploads.filter((upload) => upload.warned).length;
    const left = tally('waiting') + tally('sending');
    const parts = [
      `${tally('stored')} of ${count(this.#uploads.length, 'file')} stored`,
      warned && `${warned} with warnings`,
      tally('failed') && `${tally('failed')} not stored`,
      tally('other') && `${tally('other')} waiting for you`,
      left && `${left} to go. Keep this tab open`,
    ];
    this.element.hidden = this.#uploads.length === 0;
    this.#retry.hidden = this.#retriable.length < 2;
    this.#clear.hidden = left > 0;
    fill(this.#summary, h('strong', {}, `${parts.filter(Boolean).join(', ')}.`));
  }
}

/** @type {Map<number, Uploads>} */
const byDataset = new Map();

/** @param {number} dataset */
export function uploadsTo(dataset) {
  const uploads = byDataset.get(dataset) ?? new Uploads(dataset);
  byDataset.set(dataset, uploads);
  return uploads;
}

addEventListener('beforeunload', (event) => {
  if ([...byDataset.values()].some((uploads) => uploads.isBusy)) event.preventDefault();
});
