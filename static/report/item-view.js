// An item's EEG in place of the report, with its votes. The report waits, hidden, as it was left.
import { eegLink, placeText } from '../charts/eeg-link.js';
import { fill, h } from '../lib/dom.js';
import { simulatedBadge } from '../lib/page.js';
import { Viewer } from '../viewer/viewer.js';
import { classLabel } from './classes.js';
import { tallyOf, verdictText } from './item-list.js';

/** @import {Item, ItemList} from './types.js' */

/** @param {Item} item
 * @param {ItemList} list */
function votesOf(item, { scorers, looks }) {
  const namesOf = (/** @type {number | null} */ vote) =>
    scorers.filter((_, s) => item.votes[s] === vote);
  const groups = tallyOf(item, looks.length).map(({ k }) => ({
    label: classLabel(looks[k]),
    names: namesOf(k),
  }));
  const entries = [...groups, { label: 'No vote', names: namesOf(null) }]
    .filter(({ names }) => names.length > 0)
    .flatMap(({ label, names }) => [
      h('dt', {}, label, ` (${names.length})`),
      h('dd', {}, names.join(', ')),
    ]);
  return h('dl', {}, entries);
}

/** @param {Viewer} viewer
 * @param {Item} item
 * @param {ItemList} list */
function openIn(viewer, item, { looks }) {
  const { recording_id, start, duration, channel, montage } = item;
  if (start === null || duration === null) return viewer.open(recording_id);
  const tally = tallyOf(item, looks.length);
  const box = {
    id: 'item',
    start,
    duration,
    channel,
    colour: '#555555',
    spotlight: true,
    stripes: tally.flatMap(({ k, votes }) => new Array(votes).fill(looks[k].colour)),
  };
  return viewer.open(recording_id, { boxes: [box], focus: box, montage });
}

/** Resolves, once the user is back at the report, to the index of the last item seen.
 * @param {{root: HTMLElement, signal: AbortSignal, simulated: boolean}} screen
 * @param {ItemList} list In the order of Next.
 * @param {number} index
 * @returns {Promise<number>} */
export function viewItems({ root, signal, simulated }, list, index) {
  const report = /** @type {HTMLElement} */ (root.firstElementChild);
  const { scrollTop } = root;
  const closing = new AbortController();
  const close = () => closing.abort();
  signal.addEventListener('abort', close, { signal: closing.signal });
  // An entry with the same address, so that the browser's Back returns to the report.
  history.pushState(null, '');
  addEventListener('popstate', close, { signal: closing.signal });
  let leaving = false;
  const leave = () => {
    if (!leaving) history.back();
    leaving = true;
  };

  const step = (/** @type {number} */ by) => list.items[index + by] && show(index + by);
  const viewer = new Viewer({
    signal: closing.signal,
    shortcuts: [
      { keys: ['b', 'n'], help: 'Previous or next item', run: (which) => step(which ? 1 : -1) },
      { keys: ['r'], help: 'Back to the report', run: leave },
    ],
  });
  /** @type {(text: string, key: string, onclick: () => void) => HTMLElement} */
  const button = (text, key, onclick) =>
    h('button', { onclick }, text, h('kbd', { 'aria-hidden': 'true' }, key));
  const previous = button('Previous', 'B', () => step(-1));
  const next = button('Next', 'N', () => step(1));
  const back = button('Back to the report', 'R', leave);
  const title = h('h1', { tabindex: '-1' });
  const place = h('span', { class: 'reading-status', role: 'status' });
  const votes = h('section', { class: 'item-votes', 'aria-label': 'Votes', tabindex: '0' });

  /** @param {number} at */
  function show(at) {
    const item = list.items[(index = at)];
    fill(title, `${(at + 1).toLocaleString('en')} of ${list.items.length.toLocaleString('en')}`);
    fill(place, placeText(item));
    previous.ariaDisabled = String(at === 0);
    next.ariaDisabled = String(at === list.items.length - 1);
    const link = h('a', { href: eegLink(item), target: '_blank' }, 'Open this place in a new tab');
    fill(
      votes,
      h('h2', {}, 'Votes'),
      votesOf(item, list),
      h('p', {}, `Verdict: ${verdictText(item)}`),
      link,
    );
    openIn(viewer, item, list);
  }

  const view = h(
    'div',
    { class: 'item-view' },
    h(
      'div',
      { class: 'reading-bar' },
      back,
      title,
      simulatedBadge(simulated),
      place,
      previous,
      next,
    ),
    h('div', { class: 'beside-viewer' }, h('div', {}, viewer.element), votes),
  );
  report.hidden = true;
  root.append(view);
  show(index);
  title.focus();
  return new Promise((resolve) => {
    closing.signal.addEventListener('abort', () => {
      view.remove();
      report.hidden = false;
      root.scrollTop = scrollTop;
      resolve(index);
    });
  });
}
