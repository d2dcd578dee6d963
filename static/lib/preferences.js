// What the pages remember for the signed-in user. The server keeps it, so that it follows them to
// another computer; a change waits in the browser's storage until the server has it.
import { api, connection, listAll } from './api.js';

/** Changes within this time go out together: a place is saved at every turn of a page. */
const SEND_DELAY_MS = 2000;

/** @type {Map<string, any>} */
let values = new Map();
/** As JSON, by name; 'null' is a deletion.
 * @type {Map<string, string>} */
const unsent = new Map();
let prefix = '';
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;
let sending = Promise.resolve();
/** While nothing is to be saved, what remember() has been given.
 * @type {Map<string, any> | null} */
let scratch = null;

/** Only a convenience is lost where the storage is full or forbidden.
 * @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(localStorage);
  } catch {
    return;
  }
}

/** Call once, after signing in.
 * @param {{id: number}} user */
export async function loadPreferences(user) {
  prefix = `eegnet.preference.${user.id}.`;
  withStorage((storage) => {
    for (const [key, json] of Object.entries(storage)) {
      if (key.startsWith(prefix)) unsent.set(key.slice(prefix.length), json);
    }
  });
  values = new Map((await listAll('/preferences')).map(({ name, value }) => [name, value]));
  for (const [name, json] of unsent) values.set(name, JSON.parse(json));
  sendLater();
}

/** Take in what other windows have stored. A change that is still on its way from here stands.
 * Never rejects.
 * @param {(name: string) => boolean} isWanted
 * @returns {Promise<Map<string, any>>} What the server has; empty if it is out of reach. */
export async function reloadPreferences(isWanted) {
  const [before, waiting] = [new Map(values), new Set(unsent.keys())];
  const list = await listAll('/preferences').catch(() => null);
  if (!list) return new Map();
  const stored = new Map(list.map(({ name, value }) => [name, value]));
  for (const name of new Set([...values.keys(), ...stored.keys()])) {
    const isChangedHere = waiting.has(name) || values.get(name) !== before.get(name);
    if (isWanted(name) && !isChangedHere) values.set(name, stored.get(name));
  }
  return stored;
}

/** A copy of what remember() was given, or null. It may come from an older release: check it.
 * @param {string} name
 * @returns {any} */
export const recall = (name) =>
  structuredClone((scratch?.has(name) ? scratch : values).get(name) ?? null);

/** What is remembered from now until the signal aborts is then forgotten, and never sent. That
 * includes what a screen remembers as it is left.
 * @param {AbortSignal} signal */
export function keepUnsaved(signal) {
  scratch = new Map();
  signal.addEventListener('abort', () => queueMicrotask(() => (scratch = null)));
}

/** @param {string} name Of letters, digits and . _ -
 * @param {unknown} value Up to 64 KiB as JSON. Null forgets. */
export function remember(name, value) {
  const json = JSON.stringify(value ?? null);
  if (scratch) return void scratch.set(name, JSON.parse(json));
  if (json === JSON.stringify(values.get(name) ?? null)) return;
  values.set(name, JSON.parse(json));
  unsent.set(name, json);
  withStorage((storage) => storage.setItem(prefix + name, json));
  sendLater();
}

function sendLater() {
  if (unsent.size > 0) timer ??= setTimeout(sendPreferences, SEND_DELAY_MS);
}

async function sendUnsent() {
  for (const [name, json] of [...unsent]) {
    const value = JSON.parse(json);
    const [method, body] = value === null ? ['DELETE'] : ['PUT', { value }];
    try {
      await api(method, `/preferences/${name}`, body, { keepalive: true });
    } catch (/** @type {any} */ error) {
      if (error.status === 401) return;
      if (error.status !== 400 && error.status !== 413) return sendLater();
    }
    if (unsent.get(name) !== json) continue;
    unsent.delete(name);
    withStorage(
      (storage) => storage.getItem(prefix + name) === json && storage.removeItem(prefix + name),
    );
  }
}

/** Send what is waiting now. Never rejects. */
export function sendPreferences() {
  clearTimeout(timer);
  timer = undefined;
  return (sending = sending.then(sendUnsent));
}

connection.addEventListener('signed-in', sendLater);
document.addEventListener('visibilitychange', () => document.hidden && sendPreferences());
