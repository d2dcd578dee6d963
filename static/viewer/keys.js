// Keyboard shortcuts. One table drives both the keys and their help.
import { h } from '../lib/dom.js';
import { ask } from './dialogs.js';

/** @typedef {object} Shortcut
 * @property {string[]} keys As KeyboardEvent.key, letters in lower case, after any "Ctrl+" (or
 *   Command) and, for named keys or after "Ctrl+", "Shift+".
 * @property {string} help
 * @property {(which: number) => void} [run] Gets the index into `keys`. Absent for a mouse gesture.
 * @property {string} [group] Its heading in the help.
 * @property {boolean} [repeats] Runs again while held down. */

/** What an open or focused menu needs for itself. */
const SELECT_KEYS = ['ArrowUp', 'ArrowDown', 'Enter', ' ', 'Escape'];

const PRESSABLE = 'button, a, summary, input';

/** @type {Record<string, string>} */
const SYMBOLS = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  Escape: 'Esc',
  Delete: 'Del',
  PageUp: 'PgUp',
  PageDown: 'PgDn',
};

/** Many layouts need Alt, or AltGr, to type these. */
const TYPED_WITH_ALT = ['[', ']', '\\'];

/** The control that has the focus only because it was clicked. Space and Enter are not meant for it.
 * @type {Element | null} */
let clicked = null;

/** @param {KeyboardEvent} event */
function keyName({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  if (altKey) return key;
  // Shift is part of typing a character: some layouts need it for the digits.
  const withCtrl = ctrlKey || metaKey;
  const shift = shiftKey && (key.length > 1 || withCtrl) ? 'Shift+' : '';
  return (withCtrl ? 'Ctrl+' : '') + shift + (key.length === 1 ? key.toLowerCase() : key);
}

/** @param {KeyboardEvent} event
 * @param {HTMLElement} owner */
function isForSomethingElse({ target, key, altKey, defaultPrevented }, owner) {
  if (
    defaultPrevented ||
    (altKey && !TYPED_WITH_ALT.includes(key)) ||
    !key ||
    !owner.isConnected ||
    document.querySelector('dialog[open]')
  )
    return true;
  if (target instanceof HTMLSelectElement)
    return !target.closest('.viewer-menu') || SELECT_KEYS.includes(key);
  if (!(target instanceof Element)) return false;
  const presses = (key === ' ' || key === 'Enter') && target.matches(PRESSABLE);
  return (presses && target !== clicked) || target.matches('textarea, input:not([type=checkbox])');
}

/** Where two shortcuts have one key, the first wins.
 * @param {Shortcut[]} shortcuts
 * @param {HTMLElement} owner They work while it is on the page.
 * @param {AbortSignal} signal */
export function bindShortcuts(shortcuts, owner, signal) {
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    if (event.key === 'Tab') clicked = null;
    // A held Enter would press the focused button over and over.
    if (event.repeat && event.key === 'Enter' && event.target instanceof HTMLButtonElement) {
      event.preventDefault();
    }
    if (isForSomethingElse(event, owner)) return;
    const name = keyName(event);
    const shortcut = shortcuts.find(({ keys, run }) => run && keys.includes(name));
    if (!shortcut) return;
    event.preventDefault();
    if (shortcut.repeats || !event.repeat) shortcut.run?.(shortcut.keys.indexOf(name));
  };
  /** @param {Event} event */
  const onPointer = ({ target }) => {
    if (target instanceof Element && !target.closest('dialog')) clicked = target.closest(PRESSABLE);
  };
  document.addEventListener('keydown', onKey, { signal });
  document.addEventListener('pointerdown', onPointer, { signal, capture: true });
}

/** @param {string} key */
export function keyCap(key) {
  const text = key
    .replace(/ $/, 'Space')
    .replace(/\w+$/, (name) => SYMBOLS[name] ?? (name.length === 1 ? name.toUpperCase() : name));
  return h('kbd', {}, text);
}

/** A key is listed only where it first comes, as that is what it does.
 * @param {Shortcut[]} shortcuts
 * @param {AbortSignal} signal */
export function showShortcuts(shortcuts, signal) {
  /** @type {Map<string, HTMLElement>} */
  const lists = new Map();
  const taken = new Set();
  for (const { keys, help, run, group = 'This screen' } of shortcuts) {
    const free = run ? keys.filter((key) => !taken.has(key)) : keys;
    if (free.length === 0) continue;
    if (run) for (const key of free) taken.add(key);
    const list = lists.get(group) ?? h('dl');
    list.append(h('div', {}, h('dt', {}, free.map(keyCap)), h('dd', {}, help)));
    lists.set(group, list);
  }
  const groups = [...lists].flatMap(([group, list]) => [h('h3', {}, group), list]);
  const attributes = { class: 'key-groups', tabindex: 0, role: 'group', 'aria-label': 'Shortcuts' };
  return ask('Keys', [h('div', attributes, groups)], signal);
}
