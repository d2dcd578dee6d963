// The signed-in user's outbox, through which every mark and answer goes, and its status light.
import { api, connection } from './api.js';
import { fill, h } from './dom.js';
import { OutboxQueue } from './outbox-queue.js';

/** @import {Edit, Entry} from './outbox-queue.js' */

const REQUEST_TIMEOUT_MS = 20000;

/** Fires 'change' when what is unsent changes, and 'resolved' when the user has resent or
 * discarded a refused edit, after which a screen should load its data again. */
export const outboxEvents = new EventTarget();

/** @type {OutboxQueue | null} */
let queue = null;

const status = h('button', {
  type: 'button',
  class: 'outbox-status',
  'aria-live': 'polite',
  hidden: true,
  onclick: () => {
    document.body.append(dialog);
    dialog.showModal();
    render();
  },
});
const dialog = h('dialog', { class: 'reading-dialog', onclose: () => dialog.remove() });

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
  });
  queue.flush();
}

/** Unsent edits stay in the browser until the same user signs in again. */
export function stopOutbox() {
  queue?.stop();
  queue = null;
  render();
}

/** Says whether all is saved; `data-state` is saved, saving or unsaved. A click lists what is not. */
export const outboxStatus = () => status;

/** @param {Edit} edit */
export function submit(edit) {
  if (!queue) throw new Error('Nobody is signed in.');
  queue.add(edit);
}

/** The edits that the server does not have yet, oldest first.
 * @returns {Entry[]} */
export const unsentEdits = () => queue?.entries() ?? [];

/** Load something from the server, along with every edit that its answer may lack.
 * @template T
 * @param {() => Promise<T>} load
 * @returns {Promise<{stored: T, edits: Entry[]}>} */
export async function withUnsentEdits(load) {
  const edits = new Map();
  const collect = () => unsentEdits().forEach((entry) => edits.set(entry.key, entry));
  collect();
  outboxEvents.addEventListener('change', collect);
  const stored = await load().finally(() => outboxEvents.removeEventListener('change', collect));
  // One that lost to another window's edit is not what the user should see.
  return { stored, edits: [...edits.values()].filter((e) => e.storedRevision === undefined) };
}

function storageIfAllowed() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

function render() {
  const entries = unsentEdits();
  const why = queue?.trouble ?? entries.find((entry) => entry.refusal)?.refusal;
  const state = entries.length === 0 ? 'saved' : why ? 'unsaved' : 'saving';
  const count = entries.length === 1 ? '1 edit' : `${entries.length} edits`;
  const text = { saved: 'All saved', saving: 'Saving…', unsaved: `${count} not saved: ${why}` };
  status.hidden = !queue;
  status.dataset.state = state;
  if (status.textContent !== text[state]) status.textContent = status.title = text[state];
  if (dialog.open) renderDialog(entries);
}

/** @param {Entry[]} entries */
function renderDialog(entries) {
  /** @param {string} label
   * @param {() => unknown} action */
  const resolver = (label, action) => {
    const onclick = async () => {
      await action();
      outboxEvents.dispatchEvent(new Event('resolved'));
    };
    return h('button', { type: 'button', onclick }, label);
  };
  const kept = queue?.isVolatile
    ? 'This browser cannot store them, so keep this page open.'
    : 'This browser keeps them until the server has them, even if you close the page.';
  const list = entries.map(({ key, summary, refusal }) =>
    h(
      'li',
      {},
      h('span', {}, summary, h('small', {}, refusal ?? queue?.trouble ?? 'Saving…')),
      refusal && resolver('Discard', () => queue?.discard(key)),
    ),
  );
  fill(
    dialog,
    h('h2', {}, entries.length ? 'Edits that are not saved' : 'All saved'),
    h('p', {}, entries.length ? kept : 'The server has all your marks and answers.'),
    h('ul', { class: 'outbox-list' }, list),
    h(
      'footer',
      {},
      entries.length > 0 && resolver('Send again', () => queue?.retryRefused()),
      h('button', { type: 'button', class: 'primary', onclick: () => dialog.close() }, 'Close'),
    ),
  );
}

connection.addEventListener('signed-in', () => queue?.flush());
addEventListener('online', () => queue?.flush());
// Another tab sends its own edits; this one steps in only if they are still there after a pause.
addEventListener('storage', ({ key }) => {
  if (!queue || !key?.startsWith(queue.prefix)) return;
  render();
  queue.flushLater();
});
addEventListener('beforeunload', (event) => {
  if (queue?.isVolatile || queue?.trouble) event.preventDefault();
});
