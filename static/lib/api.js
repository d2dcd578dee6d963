// Calls to the server. Paths are relative to /api/v1, as in '/trials/3'.

const base = new URL('api/v1', document.baseURI).href;

/** A refusal by the server, or (with status 0) no answer at all. */
export class ApiError extends Error {
  /** @param {number} status
   * @param {string} code
   * @param {string} message
   * @param {any} [stored] The stored state, when the code is `stale_revision`. */
  constructor(status, code, message, stored) {
    super(message);
    this.status = status;
    this.code = code;
    this.stored = stored;
  }
}

/** Fires 'signed-out' when the server no longer knows this browser's user. */
export const connection = new EventTarget();

/** @type {number | null} */
let expectedUser = null;

/** Name the user whom this page is for, so that the server refuses its requests once another
 * user has signed in from another tab.
 * @param {number | null} id */
export function expectUser(id) {
  expectedUser = id;
}

/** @typedef {{signal?: AbortSignal, accept?: string, keepalive?: boolean}} RequestOptions */

/** Resolves only for a 2xx. Rejects with an ApiError, or with the signal's reason once aborted.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body] Sent as JSON; a Blob, as it is.
 * @param {RequestOptions} [options]
 * @returns {Promise<Response>} */
export async function request(method, path, body, { signal, accept, keepalive } = {}) {
  const headers = new Headers({ Accept: accept ?? 'application/json' });
  const raw = body instanceof Blob;
  if (body !== undefined)
    headers.set('Content-Type', `application/${raw ? 'octet-stream' : 'json'}`);
  if (expectedUser !== null) headers.set('Eegnet-User', String(expectedUser));
  let response;
  try {
    response = await fetch(apiUrl(path), {
      method,
      headers,
      signal,
      keepalive,
      body: raw ? body : JSON.stringify(body),
    });
  } catch {
    signal?.throwIfAborted();
    throw new ApiError(0, 'unreachable', 'The server cannot be reached.');
  }
  if (response.ok) return response;
  throw refusal(response.status, await response.json().catch(() => null));
}

/** The error for an answer that is not a 2xx.
 * @param {number} status
 * @param {any} answer Its parsed body, or null. */
export function refusal(status, answer) {
  const { code = 'http', message = `The server answered ${status}.` } = answer?.error ?? {};
  if (status === 401 && code !== 'wrong_password') {
    connection.dispatchEvent(new Event('signed-out'));
  }
  return new ApiError(status, code, message, answer?.stored);
}

/** @param {string} path */
export const apiUrl = (path) => base + path;

/** A request with a JSON answer; null for 204.
 * @param {string} method
 * @param {string} path
 * @param {unknown} [body]
 * @param {RequestOptions} [options]
 * @returns {Promise<any>} */
export async function api(method, path, body, options) {
  const response = await request(method, path, body, options);
  return response.status === 204 ? null : response.json();
}

/** A request with a binary answer.
 * @param {string} method
 * @param {string} path
 * @param {unknown} body
 * @param {AbortSignal} signal */
export async function requestBytes(method, path, body, signal) {
  const accept = 'application/octet-stream';
  return (await request(method, path, body, { signal, accept })).arrayBuffer();
}

/** Every item of a paged list.
 * @param {string} path
 * @param {RequestOptions} [options]
 * @returns {Promise<any[]>} */
export async function listAll(path, options) {
  const pages = [];
  for (let next = path; next;) {
    const page = await api('GET', next, undefined, options);
    pages.push(page.items);
    next = page.next?.replace('/api/v1', '');
  }
  return pages.flat();
}
