// Sends files to a dataset one at a time, and lists how each went. It carries on while the user
// is on other screens.
import { ApiError, apiUrl, connection, refusal } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { messageOf } from '../lib/forms.js';
import { hint, simulatedBadge } from '../lib/page.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Recording} from '../lib/types.js' */
/** @typedef {'waiting' | 'sending' | 'stored' | 'failed'} State */
/** @typedef {{file: File, row: HTMLElement, state: State}} Upload */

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

/** Fires 'stored' after each file that the server has taken. */
class Uploads extends EventTarget {
  /** @type {Upload[]} */
  #uploads = [];
  #dataset;
  #summary = h('p', { role: 'status' });
  #list = h('ul', { class: 'uploads', 'aria-label': 'Uploads' });
  element = h('div', { class: 'stack tight', hidden: true }, this.#summary, this.#list);
  isBusy = false;

  /** @param {number} dataset */
  constructor(dataset) {
    super();
    this.#dataset = dataset;
  }

  /** @param {File[]} files */
  add(files) {
    for (const file of files) {
      /** @type {Upload} */
      const upload = { file, row: h('li', { class: 'stack tight' }), state: 'waiting' };
      this.#uploads.push(upload);
      this.#list.append(upload.row);
      this.#enqueue(upload);
    }
  }

  /** @param {Upload} upload */
  async #enqueue(upload) {
    this.#show(upload, 'waiting', badge('Waiting'));
    if (this.isBusy) return;
    this.isBusy = true;
    for (let next; (next = this.#uploads.find(({ state }) => state === 'waiting'));) {
      await this.#send(next);
    }
    this.isBusy = false;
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
      const mayPass = status === 0 || status >= 500;
      const again = mayPass && h('button', { onclick: () => this.#enqueue(upload) }, 'Try again');
      const why = h('p', { class: 'notice error' }, messageOf(error));
      this.#show(upload, 'failed', [again, badge('Not stored', 'error')], [why]);
    }
  }

  /** @param {Upload} upload
   * @param {Recording} recording
   * @param {boolean} isNew */
  #showStored(upload, { id, format, channels, warnings, simulated, duration: seconds }, isNew) {
    const result = [
      hint(`${format}, ${count(channels.length, 'channel')}, ${duration(seconds)}`),
      h('a', { href: `#/recordings/${id}` }, 'Preview'),
      simulatedBadge(simulated),
      isNew ? badge('Stored', 'ok') : badge('Stored before'),
    ];
    const notes = warnings.map((text) => h('p', { class: 'notice warn' }, text));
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
    this.element.hidden = false;
    this.#summarise();
  }

  #summarise() {
    const tally = (/** @type {State} */ state) =>
      this.#uploads.filter((upload) => upload.state === state).length;
    const warned = this.#list.querySelectorAll('li:has(.warn)').length;
    const left = tally('waiting') + tally('sending');
    const parts = [
      `${tally('stored')} of ${count(this.#uploads.length, 'file')} stored`,
      warned && `${warned} with warnings`,
      tally('failed') && `${tally('failed')} not stored`,
      left && `${left} to go. Keep this tab open`,
    ];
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
