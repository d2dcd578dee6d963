// The dialog in which a user makes, changes and deletes montages of their own.
import { fill, h, showDialog } from '../lib/dom.js';
import { ask } from './dialogs.js';
import { MONTAGES } from './montage-data.js';
import { buildMontage, rowFor, whyMissing } from './montage.js';
import { deleteOwnMontage, isOwn, newOwnId, ownMontages, saveOwnMontage } from './own-montages.js';

/** @import {Channel} from '../lib/types.js' */

/** @typedef {{name: string, gap: boolean}} Entry A row; `gap` ends its chain. */

/** Resolves to the id of the montage saved, or to '' if none was.
 * @param {Channel[]} channels Of the open recording, against which rows are checked.
 * @param {string} shown The id of the montage to start from.
 * @param {(text: string) => string} spell
 * @param {AbortSignal} signal */
export const editMontages = (channels, shown, spell, signal) =>
  showDialog(new MontageEditor(channels, shown, spell, signal).dialog, signal);

/** @param {string} text
 * @param {() => void} onclick
 * @param {Record<string, any>} [attributes] */
const button = (text, onclick, attributes = {}) =>
  h('button', { type: 'button', onclick, ...attributes }, text);

/** @param {Entry[]} entries */
function chainsOf(entries) {
  /** @type {string[][]} */
  const chains = [[]];
  for (const { name, gap } of entries) {
    if (name.trim()) chains[chains.length - 1].push(name.trim());
    if (gap) chains.push([]);
  }
  return chains.filter((chain) => chain.length > 0);
}

class MontageEditor {
  /** @type {Entry[]} */
  #entries = [];
  /** Of the montage being changed; '' for a new one. */
  #id = '';
  #isChanged = false;
  #sources = [...ownMontages(), ...MONTAGES, { id: '', title: '', chains: [['']] }];
  #source = h('select', { onchange: () => this.#changeSource() });
  #loaded = 0;
  #title = h('input', { maxlength: 40, oninput: () => (this.#isChanged = true) });
  #list = h('ol');
  #problem = h('span', { class: 'montage-problem', role: 'alert' });
  #deleteButton = button('Delete', () => this.#delete(), { class: 'danger' });
  #copyButton = button('Save as new', () => this.#save(''));

  /** @param {Channel[]} channels
   * @param {string} shown
   * @param {(text: string) => string} spell
   * @param {AbortSignal} signal */
  constructor(channels, shown, spell, signal) {
    this.channels = channels;
    this.spell = spell;
    this.signal = signal;
    const options = this.#sources.map(({ id, title }) =>
      h('option', {}, id ? `${isOwn(id) ? 'Change' : 'Copy'} ${title}` : 'An empty montage'),
    );
    fill(this.#source, options);
    const oncancel = (/** @type {Event} */ event) => {
      if (!this.#isChanged) return;
      event.preventDefault();
      this.#mayDiscard().then((may) => may && this.dialog.close(''));
    };
    this.dialog = h(
      'dialog',
      { class: 'reading-dialog montage-editor', 'aria-label': 'Your montages', oncancel },
      h('h2', {}, 'Your montages'),
      h('div', {}, h('label', {}, 'Start', this.#source), h('label', {}, 'Name', this.#title)),
      h(
        'p',
        { class: 'muted' },
        spell(
          "A row is a pair (F7-T7), an electrode less the average (F7-AVG) or a signal's label. ",
        ),
        'Enter adds a row; Alt with ↑ or ↓ moves one.',
      ),
      this.#list,
      h(
        'footer',
        {},
        button('Add a row', () => this.#insert(this.#entries.length)),
        this.#problem,
        this.#deleteButton,
        this.#copyButton,
        button('Save', () => this.#save(this.#id), { class: 'primary' }),
        button('Cancel', () => this.dialog.close('')),
      ),
    );
    this.#load(
      Math.max(
        0,
        this.#sources.findIndex(({ id }) => id === shown),
      ),
    );
  }

  async #mayDiscard() {
    const buttons = ['Keep editing', 'Discard'];
    if (!this.#isChanged) return true;
    return (await ask('Discard your changes?', [], this.signal, buttons)) === 'Discard';
  }

  async #changeSource() {
    if (await this.#mayDiscard()) this.#load(this.#source.selectedIndex);
    else this.#source.selectedIndex = this.#loaded;
  }

  /** @param {number} index Into the sources. */
  #load(index) {
    const { id, title, chains } = this.#sources[index];
    this.#source.selectedIndex = this.#loaded = index;
    this.#id = isOwn(id) ? id : '';
    this.#title.value = this.#id || !title ? title : `My ${title}`;
    const named = chains?.map((chain) => (this.#id ? chain : chain.map(this.spell))) ?? [
      buildMontage(this.channels, id).rows.flatMap(({ name }) => name ?? []),
    ];
    this.#entries = named.flatMap((chain, c) =>
      chain.map((name, i) => ({ name, gap: i === chain.length - 1 && c < named.length - 1 })),
    );
    this.#deleteButton.hidden = this.#copyButton.hidden = !this.#id;
    this.#show();
    this.#isChanged = false;
  }

  /** @param {number} [row] To focus.
   * @param {string} [control] A selector within it. */
  #show(row, control = 'input') {
    this.#isChanged = true;
    if (this.#entries.length === 0) this.#entries.push({ name: '', gap: false });
    fill(this.#problem);
    fill(
      this.#list,
      this.#entries.map((entry, i) => this.#item(entry, i)),
    );
    if (row === undefined) return;
    const item = this.#list.children[Math.min(row, this.#entries.length - 1)];
    /** @type {HTMLElement} */ (item.querySelector(control)).focus();
  }

  /** @param {number} row */
  #insert(row) {
    this.#entries.splice(row, 0, { name: '', gap: false });
    this.#show(row);
  }

  /** Gaps stay where they are.
   * @param {number} row
   * @param {number} direction
   * @param {string} [control] */
  #move(row, direction, control) {
    const [a, b] = [this.#entries[row], this.#entries[row + direction]];
    if (!b) return;
    [a.name, b.name] = [b.name, a.name];
    this.#show(row + direction, control);
  }

  /** @param {number} row */
  #remove(row) {
    const [{ gap }] = this.#entries.splice(row, 1);
    if (gap && row > 0) this.#entries[row - 1].gap = true;
    this.#show(row, '.remove');
  }

  /** What there is to say about a row on the open recording.
   * @param {string} name */
  #verdict(name) {
    const row = name ? rowFor(this.channels, name) : null;
    if (row || !name) return { isValid: true, text: row?.onMastoid ? `Shown as ${row.label}` : '' };
    const why = this.spell(whyMissing(this.channels, [name]));
    return { isValid: false, text: `Not in this recording: ${why}` };
  }

  /** @param {Entry} entry
   * @param {number} row */
  #item(entry, row) {
    const which = `row ${row + 1}`;
    const verdict = h('small', { id: `montage-verdict-${row}` });
    const input = h('input', {
      value: entry.name,
      maxlength: 32,
      spellcheck: 'false',
      'aria-label': `Channel of ${which}`,
      'aria-describedby': verdict.id,
    });
    const check = () => {
      const { isValid, text } = this.#verdict(entry.name.trim());
      input.ariaInvalid = String(!isValid);
      fill(verdict, text);
    };
    input.addEventListener('input', () => {
      entry.name = input.value;
      this.#isChanged = true;
      check();
    });
    input.addEventListener('keydown', (event) => {
      const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (event.key === 'Enter') this.#insert(row + 1);
      else if (direction && event.altKey) this.#move(row, direction);
      else if (direction) this.#list.children[row + direction]?.querySelector('input')?.focus();
      else return;
      event.preventDefault();
    });
    check();
    const onchange = () => {
      entry.gap = !entry.gap;
      this.#show(row, '[type=checkbox]');
    };
    const gap = { type: 'checkbox', checked: entry.gap, 'aria-label': `Gap after ${which}` };
    /** @type {[string, string, string, () => void][]} */
    const actions = [
      ['↑', 'up', `Move ${which} up`, () => this.#move(row, -1, '.up')],
      ['↓', 'down', `Move ${which} down`, () => this.#move(row, 1, '.down')],
      ['×', 'remove', `Remove ${which}`, () => this.#remove(row)],
    ];
    return h(
      'li',
      { class: entry.gap && 'ends-chain' },
      input,
      verdict,
      h('label', {}, h('input', { ...gap, onchange }), 'Gap after'),
      actions.map(([text, name, title, run]) =>
        button(text, run, { class: name, title, 'aria-label': title }),
      ),
    );
  }

  /** A row that this recording lacks is kept: another recording may have it.
   * @param {string} id */
  #save(id) {
    const title = this.#title.value.trim();
    const chains = chainsOf(this.#entries);
    const montage = { id: id || newOwnId(), title, chains };
    let problem = '';
    if (!title) problem = 'Give it a name.';
    else if (this.#sources.some((other) => other.id !== id && other.title === title))
      problem = 'Another montage has that name.';
    else if (chains.length === 0) problem = 'Give it a row.';
    else if (!saveOwnMontage(montage)) problem = 'There is no room: delete another montage first.';
    if (problem) fill(this.#problem, problem);
    else this.dialog.close(montage.id);
  }

  async #delete() {
    const question = `Delete ${this.#sources[this.#loaded].title}?`;
    const comfort = h('p', {}, 'Marks made in it stay as they are.');
    if ((await ask(question, [comfort], this.signal, ['Keep', 'Delete'])) !== 'Delete') return;
    deleteOwnMontage(this.#id);
    this.dialog.close('');
  }
}
