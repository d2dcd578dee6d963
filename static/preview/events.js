// The file's own annotations, listed beside its EEG.
import { addEvents } from '../dataset/add-events.js';
import { eraser, textsOf } from '../dataset/erasing.js';
import { matcher } from '../dataset/listing.js';
import { Portion, Selection } from '../dataset/long-list.js';
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { empty } from '../lib/page.js';
import { clockTime, lengthText } from '../viewer/format.js';

/** @import {Details} from '../dataset/listing.js' */
/** @typedef {{start: number, duration: number, text: string, channel?: string}} FileEvent */

/** @param {FileEvent} event */
function placeOf({ start, duration, channel }) {
  const time = `${start < 0 ? '−' : ''}${clockTime(Math.abs(start), 1)}`;
  const parts = [time, duration > 0 && lengthText(duration), channel?.replaceAll('|', ', ')];
  return parts.filter(Boolean).join(' · ');
}

/** Nothing is fetched until `load`, since every look is logged.
 * @param {Details} recording
 * @param {object} options
 * @param {boolean} options.admin
 * @param {(event: FileEvent) => void} options.onPick
 * @param {() => Promise<void>} options.onErased
 * @param {AbortSignal} options.signal */
export function eventsPanel(recording, { admin, onPick, onErased, signal }) {
  const path = `/recordings/${recording.id}`;
  /** @type {FileEvent[]} */
  let all = [];
  const search = h('input', { type: 'search', 'aria-label': 'Search the annotations' });
  const list = h('div', { class: 'event-list' });
  const portion = new Portion(draw);
  /** @type {Selection<string>} */
  const selection = new Selection(() => {});

  /** @param {FileEvent} event */
  function item(event) {
    const place = h('span', { class: 'hint' }, placeOf(event));
    const button = h('button', {}, event.text, place);
    button.onclick = () => {
      list.querySelector('[aria-current]')?.removeAttribute('aria-current');
      button.ariaCurrent = 'true';
      onPick(event);
    };
    return h('li', {}, admin && selection.box(event.text, `Choose ${event.text}`), button);
  }
  function draw() {
    const matches = matcher(search.value);
    const found = all.filter(({ text }) => matches(text));
    selection.offer(textsOf(found), textsOf(all));
    search.placeholder = `Search ${count(all.length, 'annotation')}`;
    const none = empty(all.length ? 'No annotation matches.' : 'This file has no annotations.');
    const items = h('ul', {}, portion.of(found).map(item));
    fill(list, found.length > 0 ? items : none, portion.footer(found));
  }
  async function load() {
    try {
      all = await listAll(`${path}/events?limit=10000`, { signal });
      draw();
    } catch (error) {
      fill(list, errorNotice(error));
    }
  }
  search.oninput = () => {
    portion.reset();
    draw();
  };
  const { buttons, result } = eraser({
    path,
    scope: 'this recording, its clips and its parent',
    chosen: () => selection.keys,
    onErased: () => load().then(onErased),
    signal,
  });
  const add = result.button('Add from a file', () => addEvents([recording], signal).finally(load));
  const element = h(
    'aside',
    { class: 'event-panel', 'aria-label': 'Annotations', hidden: true },
    !recording.blind && search,
    list,
    admin && !recording.blind && [result.element, h('div', { class: 'pair' }, add, buttons)],
  );
  return { element, load };
}
