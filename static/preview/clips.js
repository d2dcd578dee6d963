// Cutting clips by hand: a bar above the EEG, which also lists and draws the clips already cut.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { messageOf, modal, select } from '../lib/forms.js';
import { empty, table } from '../lib/page.js';
import { clockTime, parseTime } from '../viewer/format.js';

/** @import {Recording, Span} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */
/** @import {BoxListeners, Place} from '../viewer/overlay.js' */
/** @import {Viewer} from '../viewer/viewer.js' */

/** @typedef {Span & {id: number, name: string | null}} Clip */

const CLIP_COLOUR = '#2a7ab0';
const NEW_DATASET = 'Clips';

/** @type {ClipBar | null} */
let openBar = null;
let lastDataset = '';

/** For the options of the viewer that cutClip() is given.
 * @type {BoxListeners & {onDrawn: () => void}} */
export const clipListeners = {
  onDraw: (place) => openBar?.choose(place),
  onMove: (_id, place) => openBar?.choose(place),
  onDrawn: () => openBar?.followPage(),
};

/** Opens the bar, or closes it where it is open.
 * @param {Recording} recording
 * @param {Viewer} viewer
 * @param {{boxes?: () => Box[], readOnly?: boolean}} [options] `boxes` gives the screen's own. */
export async function cutClip(recording, viewer, { boxes = () => [], readOnly = false } = {}) {
  if (openBar?.viewer === viewer) return openBar.close();
  openBar = new ClipBar(recording, viewer, boxes, readOnly);
  await openBar.load();
}

/** A link from a clip to its place in the recording that it was cut from.
 * @param {{duration: number, parent_id?: number | null, parent_offset?: number | null}} clip */
export function parentLink({ parent_id, parent_offset, duration }) {
  if (!parent_id) return false;
  const start = parent_offset ?? 0;
  const href = `#/recordings/${parent_id}?start=${start}&duration=${duration}`;
  return h('a', { href }, `Cut from a longer recording at ${exactTime(start)}`);
}

/** As in "1:05" or "1:05.25", to the millisecond.
 * @param {number} seconds */
export const exactTime = (seconds) => clockTime(seconds, 3).replace(/\.?0+$/, '');

/** @param {number} seconds */
export const exactLength = (seconds) => String(Number(seconds.toFixed(3)));

/** @param {string} text
 * @param {HTMLElement} control */
const labelled = (text, control) => h('label', {}, `${text} `, control);

class ClipBar {
  /** @type {Clip[]} */
  #clips = [];
  /** The page in view is the span, until the user types or drags one. */
  #followsPage = true;
  /** The row of a dragged span.
   * @type {string | null} */
  #channel = null;
  #busy = false;
  #start = h('input', { size: 9, autocomplete: 'off' });
  #length = h('input', { size: 5, autocomplete: 'off', inputmode: 'decimal' });
  #name = h('input', { size: 12, autocomplete: 'off', placeholder: 'optional' });
  #dataset = select([], { style: { 'max-width': '16em' } });
  #status = h('span', { class: 'reading-status', role: 'status' });
  #list = h('button', { type: 'button', onclick: () => this.#showList() }, 'Clips');

  /** @param {Recording} recording
   * @param {Viewer} viewer
   * @param {() => Box[]} otherBoxes
   * @param {boolean} readOnly */
  constructor(recording, viewer, otherBoxes, readOnly) {
    this.recording = recording;
    this.viewer = viewer;
    this.otherBoxes = otherBoxes;
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      this.#attempt(() => this.#cut());
    };
    const controls = h(
      'div',
      { class: 'reading-bar' },
      labelled('Start', this.#start),
      labelled('Seconds', this.#length),
      labelled('Name', this.#name),
      labelled('Into', this.#dataset),
      h('button', { class: 'primary' }, 'Cut'),
    );
    const done = h('button', { type: 'button', onclick: () => this.close() }, 'Close');
    const results = h('div', { class: 'reading-bar' }, this.#status, this.#list, done);
    this.element = h('form', { 'aria-label': 'Clips', onsubmit }, !readOnly && controls, results);
    this.#start.oninput = this.#length.oninput = () => {
      this.#followsPage = false;
      this.#paint();
    };
    if (!readOnly) this.#say('Cut the page in view, drag over the traces, or type the times.');
    viewer.element.before(this.element);
    viewer.editable = !readOnly;
    this.followPage();
  }

  load() {
    return this.#attempt(() => Promise.all([this.#loadDatasets(), this.#loadClips()]));
  }

  close() {
    openBar = null;
    this.element.remove();
    this.viewer.editable = false;
    this.viewer.setBoxes(this.otherBoxes());
  }

  followPage() {
    if (!this.#followsPage || !this.element.isConnected) return;
    const { start, duration } = this.viewer.page;
    this.#showSpan({ start, duration: Math.min(duration, this.recording.duration - start) });
  }

  /** @param {Place} place */
  choose(place) {
    this.#followsPage = false;
    this.#channel = place.channel === 'Clip' ? null : place.channel;
    this.#showSpan(place);
    this.#paint();
  }

  /** @param {Span} span */
  #showSpan({ start, duration }) {
    this.#start.value = exactTime(start);
    this.#length.value = exactLength(duration);
  }

  /** @returns {Span | null} */
  get #span() {
    const [start, duration] = [parseTime(this.#start.value), parseTime(this.#length.value)];
    return start === null || !duration ? null : { start, duration };
  }

  /** No montage has a channel called Clip, so those boxes lie above the rows and hide no trace. */
  #paint() {
    if (openBar !== this) return;
    /** @type {Box[]} */
    const boxes = this.#clips.map(({ id, name, start, duration }) => {
      const label = name ?? undefined;
      return { id: `clip-${id}`, start, duration, channel: 'Clip', colour: CLIP_COLOUR, label };
    });
    const span = !this.#followsPage && this.#span;
    const draft = { id: 'new-clip', label: 'To cut, on all channels', spotlight: true };
    if (span) boxes.push({ ...draft, ...span, channel: this.#channel ?? 'Clip' });
    this.viewer.setBoxes([...this.otherBoxes(), ...boxes]);
  }

  /** @param {...(string | Node)} content */
  #say(...content) {
    fill(this.#status, content);
    this.#status.title = this.#status.textContent ?? '';
  }

  /** @param {() => Promise<unknown>} task */
  async #attempt(task) {
    if (this.#busy) return;
    this.#busy = true;
    await task().catch((error) =>
      this.#say(h('span', { class: 'badge error' }, 'Failed'), ' ', messageOf(error)),
    );
    this.#busy = false;
  }

  async #loadDatasets() {
    /** @type {{id: number, name: string}[]} */
    const datasets = await listAll('/datasets');
    const usual = datasets.find(({ name }) => name === NEW_DATASET);
    const chosen = datasets.find(({ id }) => String(id) === lastDataset) ?? usual;
    fill(
      this.#dataset,
      !usual && h('option', { value: '' }, `${NEW_DATASET} (new dataset)`),
      datasets.map(({ id, name }) => h('option', { value: id, selected: id === chosen?.id }, name)),
    );
  }

  async #loadClips() {
    this.#clips = await listAll(`/recordings/${this.recording.id}/clips`);
    fill(this.#list, `List ${count(this.#clips.length, 'clip')}`);
    this.#paint();
  }

  async #cut() {
    const span = this.#span;
    if (!span) throw new Error('Give the start as 90 or 1:30, and a length above 0 in seconds.');
    this.#say('Cutting…');
    lastDataset = this.#dataset.value;
    if (!lastDataset) {
      lastDataset = String((await api('POST', '/datasets', { name: NEW_DATASET })).id);
      await this.#loadDatasets();
    }
    const name = this.#name.value.trim() || undefined;
    const order = { ...span, dataset_id: Number(lastDataset), name };
    const clip = await api('POST', `/recordings/${this.recording.id}/clips`, order);
    const isOld = this.#clips.some(({ id }) => id === clip.id);
    this.#name.value = '';
    this.#followsPage = true;
    this.followPage();
    await this.#loadClips();
    this.#say(
      isOld ? 'That span was cut before, as ' : 'Cut ',
      h('a', { href: `#/recordings/${clip.id}` }, clip.name ?? `recording ${clip.id}`),
      `: ${exactLength(clip.duration)} s from ${exactTime(clip.parent_offset)}.`,
    );
    // The arrow keys turn pages again once no field has the focus.
    if (document.activeElement instanceof HTMLInputElement) document.activeElement.blur();
  }

  #showList() {
    const link = (/** @type {Clip} */ { id, name }) =>
      h('a', { href: `#/recordings/${id}` }, name ?? `Recording ${id}`);
    const reveal = (/** @type {Clip} */ { start, duration }) => {
      const onclick = () => {
        close();
        this.viewer.reveal({ start, duration });
      };
      return h('button', { onclick }, 'Show here');
    };
    const { close } = modal(
      { title: 'Clips of this recording', wide: true },
      this.#clips.length === 0
        ? empty('No clip has been cut from it yet.')
        : table('Clips', this.#clips, [
            { title: 'Clip', cell: link },
            { title: 'Start', right: true, cell: ({ start }) => exactTime(start) },
            { title: 'Seconds', right: true, cell: ({ duration }) => exactLength(duration) },
            { title: 'Show', untitled: true, cell: reveal },
          ]),
    );
  }
}
