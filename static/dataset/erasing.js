// Reviewing and erasing the files' own annotation text, and their names.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { confirmed, modal, outcome } from '../lib/forms.js';
import { empty, hint, table } from '../lib/page.js';
import { matcher } from './listing.js';
import { Portion, Selection } from './long-list.js';

/** @typedef {{text: string, count: number, recordings: number, recording_id: number, start: number}} Use */

/** @param {{text: string}[]} rows */
export const textsOf = (rows) => rows.map(({ text }) => text);

/** The buttons that erase, each of which asks first.
 * @param {object} options
 * @param {string} options.path Of the dataset or the recording.
 * @param {string} options.scope It in words, with its clips and parents.
 * @param {() => string[]} options.chosen
 * @param {() => Promise<void>} options.onErased
 * @param {AbortSignal} options.signal */
export function eraser({ path, scope, chosen, onErased, signal }) {
  const result = outcome();
  /** @type {(what: string, body: object) => Promise<string | undefined>} */
  async function erase(what, body) {
    const text = `This erases ${what} from ${scope}, for good. The EEG and scorers’ marks stay.`;
    if (!(await confirmed({ title: `Erase ${what}?`, text, action: 'Erase' }, signal))) return;
    const erased = await api('POST', `${path}/erase`, body).finally(onErased);
    return 'file_names' in body
      ? `${count(erased.file_names, 'file name')} erased.`
      : `${count(erased.events, 'annotation')} erased.`;
  }
  async function eraseChosen() {
    const texts = chosen();
    if (texts.length === 0) throw new Error('Tick the texts to erase first.');
    return erase(`every annotation with ${count(texts.length, 'chosen text')}`, { texts });
  }
  const danger = { class: 'danger' };
  const buttons = [
    result.button('Erase chosen', eraseChosen, danger),
    result.button('Erase all texts', () => erase('all annotations', { all_texts: true }), danger),
    result.button('Erase file names', () => erase('the file names', { file_names: true }), danger),
  ];
  return { buttons, result };
}

/** @param {Use} use */
function placeOf({ recordings, recording_id, start }) {
  const href = `#/recordings/${recording_id}?annotations&start=${Math.max(0, start - 2)}`;
  return h('a', { href, target: '_blank' }, count(recordings, 'recording'));
}

/** Resolves when the dialog closes.
 * @param {number} dataset
 * @param {AbortSignal} signal */
export async function reviewTexts(dataset, signal) {
  const path = `/datasets/${dataset}`;
  /** @type {Use[]} */
  let all = [];
  let found = all;
  const search = h('input', { type: 'search', class: 'grow', 'aria-label': 'Search the texts' });
  search.placeholder = 'Search';
  const tally = h('span', { class: 'muted', role: 'status' });
  const list = h('div', { class: 'scrolls tall stack' });
  const portion = new Portion(draw);
  /** @type {Selection<string>} */
  const selection = new Selection(drawTally);

  function drawTally() {
    const some = found.length < all.length ? `${found.length} of ` : '';
    fill(tally, `${some}${count(all.length, 'text')} · ${selection.keys.length} chosen`);
  }
  function draw() {
    const matches = matcher(search.value);
    found = all.filter(({ text }) => matches(text));
    selection.offer(textsOf(found), textsOf(all));
    drawTally();
    if (found.length === 0) {
      return fill(
        list,
        empty(all.length ? 'No text matches.' : 'These files hold no annotations.'),
      );
    }
    const made = table('Texts', portion.of(found), [
      {
        title: h('span', { class: 'file-cell' }, selection.allBox('Choose all that match'), 'Text'),
        cell: ({ text }) =>
          h('label', { class: 'file-cell verbatim' }, selection.box(text, `Choose ${text}`), text),
      },
      { title: 'Times', right: true, cell: (use) => use.count.toLocaleString('en') },
      { title: 'Found in', right: true, cell: placeOf },
    ]);
    fill(list, made, portion.footer(found));
  }
  async function load() {
    all = await listAll(`${path}/texts?limit=10000`, { signal });
    draw();
  }
  await load();
  search.oninput = () => {
    portion.reset();
    draw();
  };
  const scope = 'this dataset’s recordings, their clips and their parents, in every dataset';
  const chosen = () => selection.keys;
  const { buttons, result } = eraser({ path, scope, chosen, onErased: load, signal });
  await modal(
    { title: 'Review annotation texts', wide: true, signal },
    hint(
      'The files’ own annotations may name people. The rarest texts come first, as names are rare. ',
      'Scorers never see them.',
    ),
    h('div', { class: 'row' }, search, tally),
    list,
    h('div', { class: 'row' }, buttons),
    result.element,
  ).closed;
}
