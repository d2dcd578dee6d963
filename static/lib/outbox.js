// The signed-in user's outbox, through which every mark and answer goes, and its status light.
import { api, connection } from './api.js';
import { fill, h } from './dom.js';
import { count } from './format.js';
import { OutboxQueue } from './outbox-queue.js';

/** @import {Edit, Entry} from './outbox-queue.js' */

const REQUEST_TIMEOUT_MS = 20000;
const SIGN_OUT_WAIT_MS = 3000;
const MOST_LISTED = 100;

/** Fires 'change' when what is unsent changes; 'edit' with each new Entry as its detail, whichever
 * tab made it; and 'resolved' when the user has resent or discarded a refused edit, after which a
 * screen should load its data again. */
export const outboxEvents = new EventTarget();

/** @type {OutboxQueue | null} */
let queue = null;
let isTyping = false;
/** Answers maySignOut() while its dialog shows.
 * @type {((leave: boolean) => void) | null} */
let answerSignOut = null;

const status = h('button', {
  type: 'button',
  class: 'outbox-status',
  'aria-live': 'polite',
  hidden: true,
  onclick: showDialog,
});
const dialog = h('dialog', {
  class: 'reading-dialog',
  'aria-label': 'Saving',
  onclose: () => {
    dialog.remove();
    answerSignOut?.(dialog.returnValue === 'leave');
    answerSignOut = null;
  },
});

/** Begin sending this user's edits, those left from an earlier visit first.
 * @param {{id: number}} user */
export function startOutbox(user) {
  queue?.stop();
  queue = new OutboxQueue({
    userId: user.id,
    storage: storageIfAllowed(),
    send: (method, path, body) =>
      api(method, path, body, { signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }),
    onChange: () => {
      render();
      outboxEvents.dispatchEvent(new Event('change'));
    },
    onEdit: (detail) => outboxEvents.dispatchEvent(new CustomEvent('edit', { detail })),
  });
  queue.flush();
}

/** Unsent edits stay in the browser until the same user signs in again. */
export function stopOutbox() {
  queue?.stop();
  // The user has been told of what the browser keeps, but must be asked before the rest is lost.
  if (!queue?.shelf.isVolatile) queue = null;
  render();
}

/** Lets the edits on their way arrive. If some cannot, asks whether to sign out all the same.
 * @returns {Promise<boolean>} */
export async function maySignOut() {
  await Promise.race([queue?.flush(), new Promise((end) => setTimeout(end, SIGN_OUT_WAIT_MS))]);
  if (isAllSaved()) return true;
  return new Promise((resolve) => {
    answerSignOut = resolve;
    showDialog();
  });
}

/** Says whether all is saved; `data-state` is saved, saving or unsaved. A click lists what is not. */
export const outboxStatus = () => status;

/** @param {Edit} edit */
export function submit(edit) {
  if (!queue) throw new Error('Nobody is signed in.');
  queue.add(edit);
}

/** Say that text has been typed which is not yet an edit, so that all is not saved.
 * @param {boolean} typing */
export function setTyping(typing) {
  isTyping = typing;
  render();
}

export const isAllSaved = () => !queue?.shelf.size && !isTyping;

/** @param {(entry: Entry) => void} listener Gets each new edit, of this tab or another.
 * @param {AbortSignal} signal */
export function onEdit(listener, signal) {
  const pass = (/** @type {Event} */ event) => listener(/** @type {CustomEvent} */ (event).detail);
  outboxEvents.addEventListener('edit', pass, { signal });
}

/** Load something from the server, along with every edit that its answer may lack, oldest first.
 * @template T
 * @param {() => Promise<T>} load
 * @returns {Promise<{stored: T, edits: Entry[]}>} */
export async function withUnsentEdits(load) {
  const edits = queue?.shelf.entries() ?? [];
  const loading = new AbortController();
  onEdit((entry) => edits.push(entry), loading.signal);
  return { stored: await load().finally(() => loading.abort()), edits };
}

function storageIfAllowed() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

function showDialog() {
  dialog.returnValue = '';
  renderDialog();
  document.body.append(dialog);
  dialog.showModal();
}

function render() {
  const size = queue?.shelf.size ?? 0;
  const why = size > 0 && (queue?.trouble ?? queue?.shelf.refusal);
  const state = isAllSaved() ? 'saved' : why ? 'unsaved' : 'saving';
  const unsaved = `${count(size, 'edit')} not saved: ${why}`;
  const text = { saved: 'All saved', saving: 'Saving…', unsaved };
  status.hidden = !queue;
  status.dataset.state = state;
  if (status.textContent !== text[state]) status.textContent = status.title = text[state];
  if (dialog.open) renderDialog();
}

/** What the dialog shows. Building it again for nothing would take the focus off its buttons. */
let shownInDialog = '';

function renderDialog() {
  const entries = queue?.shelf.entries() ?? [];
  // Refused edits come first, as only they need the user.
  const listed = entries
    .sort((a, b) => Number(!a.refusal) - Number(!b.refusal))
    .slice(0, MOST_LISTED);
  const shown = JSON.stringify([listed, entries.length, queue?.trouble, Boolean(answerSignOut)]);
  if (shown === shownInDialog) return;
  shownInDialog = shown;
  /** @param {string} label
   * @param {() => unknown} action */
  const resolver = (label, action) => {
    const onclick = async () => {
      await action();
      outboxEvents.dispatchEvent(new Event('resolved'));
    };
    return h('button', { type: 'button', onclick }, label);
  };
  const kept = queue?.shelf.isVolatile
    ? 'This browser cannot store them, so keep this page open.'
    : 'This browser keeps them, even if you close the page, and sends them while you are signed in on it.';
  const list = listed.map(({ key, summary, refusal, completesGroup }) =>
    h(
      'li',
      {},
      h(
        'span',
        {},
        summary,
        h(
          'small',
          {},
          refusal ??
            (completesGroup
              ? 'It waits for the marks on that recording.'
              : (queue?.trouble ?? 'Saving…')),
        ),
      ),
      refusal && resolver('Discard', () => queue?.discard(key)),
    ),
  );
  fill(
    dialog,
    h('h2', {}, entries.length ? 'Edits that are not saved' : 'All saved'),
    h('p', {}, entries.length ? kept : 'The server has all your marks and answers.'),
    list.length > 0 && h('ul', { class: 'outbox-list', tabindex: 0, 'aria-label': 'Edits' }, list),
    entries.length > list.length && h('p', {}, `And ${entries.length - list.length} more.`),
    h(
      'footer',
      {},
      entries.length > 0 && resolver('Send again', () => queue?.retryRefused()),
      answerSignOut &&
        h(
          'button',
          { type: 'button', onclick: () => dialog.close('leave') },
          entries.length ? 'Sign out anyway' : 'Sign out now',
        ),
      h(
        'button',
        { type: 'button', class: 'primary', autofocus: true, onclick: () => dialog.close() },
        'Close',
      ),
    ),
  );
}

connection.addEventListener('signed-in', () => queue?.flush());
addEventListener('online', () => queue?.flush());
addEventListener(
  'storage',
  (change) => change.storageArea === localStorage && queue?.onStorage(change),
);
// A page that comes back from the browser's cache has missed the storage's events.
addEventListener('pageshow', () => {
  queue?.shelf.scan();
  queue?.flush();
});
addEventListener('beforeunload', (event) => {
  if (queue?.shelf.isVolatile || (queue?.trouble && queue.shelf.size)) event.preventDefault();
});
