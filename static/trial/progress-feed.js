// Keeps a trial's progress current. It polls for the scorers' totals, and fetches the cells only
// of those whose totals have changed.
import { api } from '../lib/api.js';

/** @import {RecordingSummary, TrialScorer} from '../lib/types.js' */

/** @typedef {{marks: number | null, reading_ms: number | null, last_activity: string | null}} Work */
/** @typedef {Work & {recording_id: number, state: 'waiting' | 'begun' | 'done', done: number | null,
 *   total: number | null}} Cell */
/** @typedef {TrialScorer & Work & {seconds_left: number | null, cells: Cell[]}} Row */
/** @typedef {{state: string, veiled: boolean, scorers: Row[], recordings: RecordingSummary[]}} TrialProgress */

const POLL_MS = 5000;

/** A slow server is asked less often: the rest after a poll is so many times its length. */
const REST_FACTOR = 10;
const LONGEST_REST_MS = 60_000;

/** With more rows changed than this, one request for all of them is cheaper. */
const MOST_FETCHED_APART = 3;

/** @param {Row} row */
const totalsOf = (row) => JSON.stringify({ ...row, cells: undefined });

/** @param {string} path
 * @param {TrialProgress} known
 * @param {AbortSignal} signal
 * @returns {Promise<TrialProgress>} `known` itself where nothing has changed. */
async function refreshed(path, known, signal) {
  /** @type {(query: string) => Promise<TrialProgress>} */
  const get = (query) => api('GET', path + query, undefined, { signal });
  const { state, veiled, scorers } = await get('?cells=false');
  const frame = (/** @type {Row[]} */ rows) => rows.map(({ id, total }) => `${id}:${total}`).join();
  if (state !== known.state || veiled !== known.veiled || frame(scorers) !== frame(known.scorers))
    return get('');
  const changed = scorers.filter((row, i) => totalsOf(row) !== totalsOf(known.scorers[i]));
  if (changed.length === 0) return known;
  if (changed.length > MOST_FETCHED_APART) return get('');
  const parts = await Promise.all(changed.map(({ id }) => get(`?scorer_id=${id}`)));
  const fresh = parts.flatMap((part) => part.scorers);
  return {
    ...parts[0],
    scorers: known.scorers.map((row) => fresh.find(({ id }) => id === row.id) ?? row),
  };
}

/** Asks nothing while the tab is hidden, and catches up as soon as it shows.
 * @param {number} trialId
 * @param {TrialProgress} first
 * @param {{onChange: (progress: TrialProgress) => void, onContact: (error?: unknown) => void}} listener
 * @param {AbortSignal} signal */
export function followProgress(trialId, first, { onChange, onContact }, signal) {
  let known = first;
  let busy = false;
  let restsUntil = 0;
  async function poll() {
    if (busy || document.hidden) return;
    busy = true;
    const start = performance.now();
    try {
      const now = await refreshed(`/trials/${trialId}/progress`, known, signal);
      if (now !== known) onChange((known = now));
      onContact();
    } catch (error) {
      if (!signal.aborted) onContact(error);
    }
    busy = false;
    const end = performance.now();
    restsUntil = end + Math.min(REST_FACTOR * (end - start), LONGEST_REST_MS);
  }
  const timer = setInterval(() => performance.now() >= restsUntil && poll(), POLL_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
  document.addEventListener('visibilitychange', poll, { signal });
}
