// What the ruler, the voltage map and the spectrum have in common.
import { endOf } from '../spans.js';

/** @import {Recording, Span} from '../../lib/types.js' */
/** @import {Filters} from '../filters.js' */
/** @import {Pane} from '../pane.js' */
/** @import {Drawn} from './toolbox.js' */

/** A drawn page, with what it takes to describe it. `removed` names the components that are out.
 * @typedef {Drawn & {pane: Pane, recording: Recording, page: Span, filters: Filters,
 *   removed: string, spell: (name: string) => string}} Scene */

/** Where the user has put a tool. `at` is the end of the span that moved last.
 * @typedef {Span & {row: number, at: number}} Target */

/** @typedef {object} Probe
 * @property {HTMLElement} element The body of its panel.
 * @property {(scene: Scene, target: Target | null) => string} show Gives the result in words.
 * @property {(context: CanvasRenderingContext2D, pane: Pane) => void} paint Over the traces. */

/** @param {Span} page
 * @param {Span} span */
export const holds = (page, span) =>
  span.start >= page.start - 1e-3 && endOf(span) <= endOf(page) + 1e-3;

/** What a signal has been through.
 * @param {Filters} filters
 * @param {number} rate A filter that is too high for it has no effect.
 * @param {string} removed */
export function treatmentText({ lff, hff, notch }, rate, removed) {
  const applied = Object.entries({ LFF: lff, HFF: hff, notch })
    .filter(([, hertz]) => hertz && hertz < 0.99 * (rate / 2))
    .map(([name, hertz]) => `${name} ${hertz} Hz`);
  const filtered = applied.length > 0 ? `After ${applied.join(', ')}` : 'Unfiltered';
  return `${filtered}${removed && `, without ${removed}`}.`;
}
