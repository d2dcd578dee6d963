// Fetching a file that the server takes a while to make, and saving it.
import { ApiError, request } from '../lib/api.js';
import { h } from '../lib/dom.js';

/** As in '820 bytes' and '1.4 GB'.
 * @param {number} bytes */
export function fileSize(bytes) {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  let unit = 0;
  for (; bytes >= 999.5 && unit < units.length - 1; unit++) bytes /= 1000;
  return `${Number(bytes.toPrecision(3))}\u00a0${units[unit]}`;
}

/** Resolves with the file's name once the browser has all of it.
 * @param {string} path
 * @param {(received: number, total: number) => void} onProgress `total` is 0 where unknown.
 * @param {AbortSignal} signal */
export async function download(path, onProgress, signal) {
  const response = await request('GET', path, undefined, { accept: '*/*', signal });
  const total = Number(response.headers.get('Content-Length'));
  let received = 0;
  const counter = new TransformStream({
    transform(chunk, controller) {
      onProgress((received += chunk.length), total);
      controller.enqueue(chunk);
    },
  });
  // A browser keeps a large blob on disk, which it would not do for a list of chunks.
  const blob = await new Response(response.body?.pipeThrough(counter)).blob().catch(() => {
    signal.throwIfAborted();
    const advice = 'Try again, or for a very large export use `eegnet export` on the server.';
    throw new ApiError(0, 'unreachable', `The download broke off. ${advice}`);
  });
  const disposition = response.headers.get('Content-Disposition') ?? '';
  const name = /filename="([^"]+)"/.exec(disposition)?.[1] ?? 'export';
  const href = URL.createObjectURL(new Blob([blob], { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  URL.revokeObjectURL(href);
  return name;
}
