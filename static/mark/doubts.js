// What a scorer is asked before a recording counts as done.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { ask } from '../viewer/dialogs.js';
import { clockTime, lengthText } from '../viewer/format.js';

/** @import {Span} from '../lib/types.js' */

/** @param {Span[]} unseen
 * @param {number} unclassified Marks that lack a class which the trial wants.
 * @param {AbortSignal} signal
 * @returns {Promise<string>} 'Show me', 'Done anyway', or '' when dismissed. */
export function askDespite(unseen, unclassified, signal) {
  const seconds = unseen.reduce((sum, { duration }) => sum + duration, 0);
  const doubts = [
    unseen.length > 0 &&
      `You have not seen ${lengthText(seconds)} of it, from ${clockTime(unseen[0].start)}.`,
    unclassified > 0 && `It has ${count(unclassified, 'mark')} without a class.`,
  ];
  const content = doubts.map((text) => text && h('p', {}, text));
  return ask('Done with this recording?', content, signal, ['Show me', 'Done anyway']);
}
