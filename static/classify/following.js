// Keeps a lineup in step with the server: answers from elsewhere, withdrawals, and a round's end.
import { outboxEvents, withUnsentEdits } from '../lib/outbox.js';
import { reloadPreferences } from '../lib/preferences.js';
import { followOtherWindows, listOnChannels } from '../viewer/scoring.js';

/** @import {Entry} from '../lib/outbox-queue.js' */
/** @import {Trial} from '../lib/types.js' */
/** @import {Lineup} from './lineup.js' */

/** The preference that holds a scorer's bookmark.
 * @param {Trial} trial */
export const placeNameOf = (trial) => `place.${trial.id}`;

/** Starts the screen afresh if the lineup's round has ended.
 * @param {Trial} trial
 * @param {Lineup} lineup
 * @param {AbortSignal} signal */
export async function loadLineup(trial, lineup, signal) {
  await reloadPreferences((name) => name === placeNameOf(trial));
  const { stored, edits } = await withUnsentEdits(() => listOnChannels(trial, lineup.path, signal));
  const [before, now] = [lineup.items[0], stored[0]];
  if (before && (now?.round !== before.round || now.frozen !== before.frozen)) location.reload();
  else lineup.load(stored, edits);
}

/** @param {Trial} trial
 * @param {Lineup} lineup
 * @param {() => void} show Called when the lineup may have changed.
 * @param {AbortSignal} signal */
export function followLineup(trial, lineup, show, signal) {
  const load = () => loadLineup(trial, lineup, signal);
  followOtherWindows({ load, apply: (edit) => lineup.apply(edit), show }, signal);

  // A refused answer may mean that the round has ended, and that further ones would be wasted.
  const known = new Set();
  /** @param {Entry} edit */
  const isNewRefusal = ({ key, path, refusal, storedRevision }) =>
    refusal &&
    storedRevision === undefined &&
    path.startsWith(`${lineup.path}/`) &&
    !known.has(key);
  const check = async () => {
    const refused = (await withUnsentEdits(async () => {})).edits.filter(isNewRefusal);
    for (const { key } of refused) known.add(key);
    if (refused.length > 0) load().then(show, () => {});
  };
  outboxEvents.addEventListener('change', check, { signal });
}
