// Corrections that are not saved yet. The browser keeps them, so that leaving the page loses none.

/** @import {Edit} from './types.js' */

/** @typedef {{clustering: number, created_at: string, edits: Edit[]}} Draft */

/** One user's draft in one trial.
 * @param {number} userId
 * @param {number} trialId */
export function draftShelf(userId, trialId) {
  const key = `eegnet-cluster-edits-${userId}-${trialId}`;
  return {
    /** @returns {Draft | null} */
    get() {
      try {
        return JSON.parse(localStorage.getItem(key) ?? 'null');
      } catch {
        return null;
      }
    },
    /** Gives whether the browser took it.
     * @param {Draft | null} draft */
    set(draft) {
      try {
        if (draft) localStorage.setItem(key, JSON.stringify(draft));
        else localStorage.removeItem(key);
        return true;
      } catch {
        return false;
      }
    },
  };
}
