// The tab of items by scorers, the most disputed first. A click on one opens its EEG.
import { eegLink, placeText } from '../charts/eeg-link.js';
import { voteMap } from '../charts/vote-map.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { empty } from '../lib/page.js';
import { rulePickers } from './consensus.js';
import { byName } from './figures.js';
import { filtered, itemListOf, SHOWN, voteCount } from './item-list.js';
import { itemTable } from './item-table.js';
import { viewItems } from './item-view.js';
import { noVotes } from './overview.js';

/** @import {Easel} from './easel.js' */
/** @import {Scene} from './scene.js' */
/** @import {ItemList, ItemsReport} from './types.js' */

const PAGE_ROWS = 25;

/** @param {Easel} easel
 * @param {ItemList} list
 * @param {{note: string, onPick?: (index: number) => void}} options */
export function voteChart(easel, { items, scorers, looks }, { note, onPick }) {
  const drawing = voteMap({
    items: items.map(({ votes }) => votes),
    scorers,
    classes: looks,
    axis: `${count(items.length, easel.noun)}, the most disputed first`,
    onPick,
  });
  return easel.chart('Every vote, by scorer', drawing, note, { intervals: false });
}

/** @param {Scene} scene
 * @param {ItemList} list */
function filterPickers(scene, { items, looks }) {
  const firstPage = () => scene.choose({ page: '' });
  /** @type {(name: string, label: string, options: string[][]) => ReturnType<Scene['picker']>} */
  const picker = (name, label, options) =>
    scene.picker(
      name,
      label,
      options.map(([value, text = value]) => [value, text]),
      firstPage,
    );
  /** @type {(values: (string | null)[]) => string[][]} */
  const any = (values) => [
    ['', 'Any'],
    ...byName(
      [...new Set(values)].flatMap((value) => value ?? []),
      String,
    ).map((value) => [value]),
  ];
  const pickers = {
    show: picker(
      'show',
      'Show',
      Object.entries(SHOWN).map(([id, { name }]) => [id, name]),
    ),
    vote: picker('vote', 'With a vote for', [
      ['', 'Any class'],
      ...looks.map(({ name }, k) => [`${k + 1}`, name]),
    ]),
    votes: picker('votes', 'Least votes', any(items.map((item) => `${voteCount(item) || 1}`))),
    recording: picker('recording', 'Recording', any(items.map((item) => `${item.recording_id}`))),
    channel: picker('channel', 'Channel', any(items.map((item) => item.channel))),
  };
  if (!items.some(({ channel }) => channel)) pickers.channel.element.hidden = true;
  if (new Set(items.map(voteCount)).size === 1) pickers.votes.element.hidden = true;
  const entries = Object.entries(pickers);
  const chosen = entries.filter(([, { value }]) => value);
  return {
    elements: entries.map(([, { element }]) => element),
    filters: Object.fromEntries(entries.map(([name, { value }]) => [name, value])),
    words: chosen.map(([name, { value }]) => {
      if (name === 'vote') return `with a vote for ${looks[Number(value) - 1].name}`;
      if (name === 'votes') return `with ${value} or more votes`;
      return name === 'show' ? value : `${name} ${value}`;
    }),
  };
}

/** The table, a page at a time, and the way to open an item.
 * @param {Scene} scene
 * @param {ItemList} list */
function pagedTable(scene, list) {
  const total = list.items.length;
  const pages = Math.ceil(total / PAGE_ROWS);
  let page = -1;
  const [rows, status] = [h('div'), h('span', { role: 'status' })];
  const earlier = h('button', { onclick: () => turnTo(page - 1) }, 'Previous page');
  const later = h('button', { onclick: () => turnTo(page + 1) }, 'Next page');

  /** @param {number} wanted */
  function turnTo(wanted) {
    const within = Math.max(0, Math.min(pages - 1, wanted));
    if (within === page) return;
    if (page >= 0) scene.note({ page: within ? `${within + 1}` : '' });
    page = within;
    const first = page * PAGE_ROWS;
    const [from, to] = [first + 1, Math.min(total, first + PAGE_ROWS)].map((n) =>
      n.toLocaleString('en'),
    );
    fill(status, `${from} to ${to} of ${total.toLocaleString('en')}`);
    earlier.ariaDisabled = String(page === 0);
    later.ariaDisabled = String(page === pages - 1);
    fill(
      rows,
      itemTable(list, { first, rows: PAGE_ROWS }, (item) =>
        h('a', { href: eegLink(item) }, placeText(item)),
      ),
    );
  }

  /** @param {number} index */
  async function open(index, fromTable = false) {
    const { root, signal, trial } = scene;
    const last = await viewItems({ root, signal, simulated: trial.simulated }, list, index);
    if (signal.aborted) return;
    turnTo(Math.floor(last / PAGE_ROWS));
    rows.querySelector('[aria-current]')?.removeAttribute('aria-current');
    const row = rows.querySelector(`[data-index="${last}"]`);
    row?.setAttribute('aria-current', 'true');
    row?.querySelector('a')?.focus({ preventScroll: !fromTable });
  }

  rows.onclick = (event) => {
    const row = event.target instanceof Element && event.target.closest('[data-index]');
    if (!row || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    open(Number(row.getAttribute('data-index')), true);
  };
  turnTo((Math.floor(Number(scene.state.page)) || 1) - 1);
  const how = h('span', { class: 'hint grow' }, 'Click an item to open its EEG.');
  const pager = h('div', { class: 'row' }, how, status, pages > 1 && [earlier, later]);
  return { element: h('div', { class: 'stack tight item-pages' }, pager, rows), open };
}

/** @param {Scene} scene */
export function itemsTab(scene) {
  const { elements, rule } = rulePickers(scene);
  const part = scene.part(
    'Items',
    scene.path('items', rule),
    (/** @type {ItemsReport} */ report, easel) => {
      const all = itemListOf(report, easel.looks(report.classes));
      if (!all.items.some(voteCount)) return [noVotes(easel)];
      const pickers = filterPickers(scene, all);
      const choices = h('div', { class: 'row report-choices' }, pickers.elements);
      const list = { ...all, items: filtered(all.items, pickers.filters) };
      if (list.items.length === 0) return [choices, empty('No item passes these filters.')];
      const { element, open } = pagedTable(scene, list);
      const only = pickers.words.length > 0 ? ` Shown: ${pickers.words.join(', ')}.` : '';
      const note = `Scorers differ on ${report.disputed.toLocaleString('en')} of ${count(report.total, easel.noun)}.${only}`;
      return [choices, voteChart(easel, list, { note, onPick: open }), element];
    },
    elements,
  );
  return Promise.all([part]);
}
