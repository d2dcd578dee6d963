// The step after each answer in a training trial: the panel's answer, and a key to go on.
import { h } from '../lib/dom.js';

/** @import {Lineup} from '../classify/lineup.js' */
/** @import {Item, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */

/** Null unless it is a training trial.
 * @param {Trial} trial
 * @param {Lineup} lineup
 * @param {AbortSignal} signal
 * @returns {Promise<Coach | null>} */
export async function coachFor(trial, lineup, signal) {
  return trial && lineup && signal.aborted ? new Coach() : null;
}

export class Coach {
  element = h('div');
  /** @type {Shortcut[]} */
  shortcuts = [];
  /** Called once the lineup has moved to another item. */
  onMove = () => {};
  /** @type {Item | undefined} */
  item;

  /** @param {Item} item */
  show(item) {
    this.item = item;
  }

  /** Go to an answer whose feedback has not been seen, if there is one. */
  resume() {}
}
