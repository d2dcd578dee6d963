// The cases that the checks found, and a place among them that outlasts corrections.
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { hint } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';
import { stepButton } from './explorer.js';

/** @import {Explorer} from './explorer.js' */
/** @import {Inspector} from './inspector.js' */
/** @import {Case, Check} from './types.js' */

/** @typedef {Case & {check: Check}} Listed */

/** @type {Record<Check, {name: string, why: string}>} */
export const CHECKS = {
  overlapping_centres: {
    name: 'Overlapping centres',
    why: 'Kept clusters at one time. If they are one event, it would be classified twice.',
  },
  mostly_shared: {
    name: 'Mostly shared marks',
    why: 'Most of its scorers drew one box over this and another cluster. They may be one event.',
  },
  chained: {
    name: 'Chained',
    why: 'A mark is far from the centre, or from its scorer’s other one. It may hold two events.',
  },
  distant: {
    name: 'Distant electrodes',
    why: 'Two of its marks lie over 60° apart on the head, so it may hold two events.',
  },
  dropped: { name: 'Dropped', why: 'Too few scorers, so it will not be classified.' },
};

const KINDS = /** @type {Check[]} */ (Object.keys(CHECKS));
const LISTED_AT_ONCE = 100;

/** @param {Listed} a
 * @param {Listed} b */
const inOrder = (a, b) =>
  KINDS.indexOf(a.check) - KINDS.indexOf(b.check) ||
  a.recording_id - b.recording_id ||
  a.start - b.start ||
  a.centres[0].localeCompare(b.centres[0]);

/** @param {Listed} found */
function detailOf({ check, centres, scorer, seconds, degrees }) {
  if (seconds !== undefined) return `${decimal(seconds, 2)} s apart`;
  if (degrees !== undefined) return `${Math.round(degrees)}° apart`;
  return check === 'dropped' ? scorer : count(centres.length, 'cluster');
}

export class Checks {
  element = h('section', { class: 'stack tight', 'aria-label': 'Checks' });
  /** Says which case is on screen. */
  banner = h('div', { class: 'cluster-case', role: 'status', hidden: true });
  /** @type {Listed[]} */
  #cases = [];
  /** The last one visited, which a correction may since have settled.
   * @type {Listed | null} */
  #current = null;
  #folds = new Map(KINDS.map((check) => [check, h('details')]));
  #explorer;
  #inspector;

  /** @param {Explorer} explorer
   * @param {Inspector} inspector */
  constructor(explorer, inspector) {
    this.#explorer = explorer;
    this.#inspector = inspector;
    const keys = hint(
      h('kbd', {}, 'W'),
      ' goes to the next case, ',
      h('kbd', {}, 'Q'),
      ' to the one before.',
    );
    fill(this.element, keys, [...this.#folds.values()]);
  }

  /** @param {Record<Check, Case[]>} checks */
  show(checks) {
    this.#cases = KINDS.flatMap((check) => checks[check].map((found) => ({ ...found, check })));
    this.#cases.sort(inOrder);
    for (const [check, fold] of this.#folds) {
      const cases = this.#cases.filter((found) => found.check === check);
      const list = h('ul', { class: 'cluster-list', 'aria-label': CHECKS[check].name });
      this.#list(list, cases);
      const title = `${CHECKS[check].name}: ${cases.length.toLocaleString('en')}`;
      fill(fold, h('summary', {}, title), hint(CHECKS[check].why), list);
    }
  }

  /** @param {HTMLElement} list
   * @param {Listed[]} cases */
  #list(list, cases) {
    for (const found of cases.slice(0, LISTED_AT_ONCE)) {
      const place = `${this.#explorer.nameOf(found.recording_id)} ${clockTime(found.start, 1)} ${found.channel ?? ''}`;
      const link = h('button', { class: 'link', onclick: () => this.#visit(found) }, place);
      list.append(h('li', {}, link, ` ${detailOf(found)}`));
    }
    const rest = cases.slice(LISTED_AT_ONCE);
    if (rest.length === 0) return;
    const onclick = () => {
      more.remove();
      this.#list(list, rest);
    };
    const more = h('li', {}, h('button', { onclick }, 'Show more'));
    list.append(more);
  }

  /** @param {number} direction */
  step(direction) {
    const current = this.#current;
    const ahead = this.#cases.filter(
      (found) => !current || inOrder(found, current) * direction > 0,
    );
    const next = ahead.at(direction > 0 ? 0 : -1);
    if (next) return this.#visit(next);
    const none = this.#cases.length
      ? `There is no ${direction > 0 ? 'later' : 'earlier'} case.`
      : 'The checks found nothing.';
    this.#explorer.say(none);
  }

  /** @param {Listed} found */
  #visit(found) {
    const [own, ...others] = found.centres;
    this.#current = found;
    this.#explorer.goToMark(found.marks?.[0] ?? own);
    const ticked = found.check === 'dropped' && others.length > 1 ? [] : others;
    this.#inspector.suggest({ ticked, partner: found.marks?.[1] ?? others[0] });
  }

  /** The banner shows while a cluster of the case is selected. */
  follow() {
    const current = this.#current;
    const members = this.#explorer.selection?.cluster.members ?? [];
    const concerned = [...(current?.centres ?? []), ...(current?.marks ?? [])];
    this.banner.hidden = !members.some(({ id }) => concerned.includes(id));
    if (!current || this.banner.hidden) return;
    const { name, why } = CHECKS[current.check];
    const cases = this.#cases.filter(({ check }) => check === current.check);
    const same = cases.findIndex((found) => inOrder(found, current) === 0);
    // A correction may have moved the centre and left the doubt.
    const holds = (/** @type {Listed} */ { centres }) =>
      (current.check === 'dropped' ? centres.slice(0, 1) : centres).includes(members[0].id);
    const index = same >= 0 ? same : cases.findIndex(holds);
    const title =
      index < 0
        ? `${name}: settled, ${cases.length} left`
        : `${name}, ${index + 1} of ${cases.length}`;
    const back = stepButton('‹', 'Previous case', () => this.step(-1));
    const on = stepButton('›', 'Next case', () => this.step(1));
    const focused =
      this.banner.contains(document.activeElement) && document.activeElement?.ariaLabel;
    fill(
      this.banner,
      h('div', { class: 'row' }, h('strong', { class: 'grow' }, title), back, on),
      index >= 0 && h('p', {}, why),
    );
    [back, on].find((button) => button.ariaLabel === focused)?.focus();
  }
}
