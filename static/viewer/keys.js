// Keyboard shortcuts. One table drives both the keys and their help.
import { h } from '../lib/dom.js';
import { ask } from './dialogs.js';

/** @typedef {object} Shortcut
 * @property {string[]} keys As KeyboardEvent.key, letters in lower case, after any "Ctrl+" (or
 *   Command) and, for named keys, "Shift+".
 * @property {string} help
 * @property {(which: number) => void} [run] Gets the index into `keys`. Absent for a mouse gesture.
 * @property {boolean} [repeats] Runs again while held down. */

/** What an open or focused menu needs for itself. */
const SELECT_KEYS = ['ArrowUp', 'ArrowDown', 'Enter', ' ', 'Escape'];

/** @type {Record<string, string>} */
const SYMBOLS = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
  Escape: 'Esc',
  Delete: 'Del',
};

/** @param {KeyboardEvent} event */
function keyName({ key, shiftKey, ctrlKey, metaKey }) {
  // Shift is part of typing a character: some layouts need it for the digits.
  const name = key.length === 1 ? key.toLowerCase() : (shiftKey ? 'Shift+' : '') + key;
  return (ctrlKey || metaKey ? 'Ctrl+' : '') + name;
}

/** @param {KeyboardEvent} event
 * @param {HTMLElement} owner */
function isForSomethingElse({ target, key, altKey, defaultPrevented }, owner) {
  if (
    defaultPrevented ||
    altKey ||
    !key ||
    !owner.isConnected ||
    document.querySelector('dialog[open]')
  )
    return true;
  if (target instanceof HTMLSelectElement)
    return !target.closest('.viewer-menu') || SELECT_KEYS.includes(key);
  return target instanceof Element && target.matches('textarea, input:not([type=checkbox])');
}

/** Where two shortcuts have one key, the first wins.
 * @param {Shortcut[]} shortcuts
 * @param {HTMLElement} owner They work while it is on the page.
 * @param {AbortSignal} signal */
export function bindShortcuts(shortcuts, owner, signal) {
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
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
  document.addEventListener('keydown', onKey, { signal });
}

/** @param {string} key */
export function keyCap(key) {
  const text = key.replace(
    /\w+$/,
    (name) => SYMBOLS[name] ?? (name.length === 1 ? name.toUpperCase() : name),
  );
  return h('kbd', {}, text);
}

/** @param {Shortcut[]} shortcuts
 * @param {AbortSignal} signal */
export function showShortcuts(shortcuts, signal) {
  const rows = shortcuts.flatMap(({ keys, help }) => [
    h('dt', {}, keys.map(keyCap)),
    h('dd', {}, help),
  ]);
  return ask('Keys', [h('dl', { class: 'key-help' }, rows)], signal);
}
