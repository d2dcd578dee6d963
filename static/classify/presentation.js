// How items are put before the reader: as boxes, and in words.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { MODES } from '../lib/trials.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { classLook } from '../viewer/scoring.js';
import { describe, isGiven } from './answers.js';
import { roundName } from './earlier.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Item, Trial} from '../lib/types.js' */
/** @import {Box} from '../viewer/boxes.js' */
/** @import {Answer} from './answers.js' */
/** @import {Lineup} from './lineup.js' */

/** Undefined for a whole recording.
 * @param {Item} item */
export const placeOf = ({ start, duration, channel }) =>
  start === null || duration === null ? undefined : { start, duration, channel };

/** @param {Trial} trial
 * @param {Item[]} run
 * @param {Item} current
 * @param {Answer} answer What shows on the current item.
 * @returns {Box[]} */
export const boxesOf = (trial, run, current, answer) =>
  run.flatMap((item) => {
    const place = placeOf(item);
    const spotlight = item === current;
    const { class: name, cannot_read } = spotlight ? answer : item;
    const words = [spotlight && run.length > 1 && '↓', cannot_read ? 'cannot read' : name];
    const look = { ...classLook(trial, name), label: words.filter(Boolean).join(' ') };
    return place ? [{ id: String(item.id), ...place, ...look, spotlight }] : [];
  });

/** @param {Lineup} lineup
 * @param {Item} item
 * @returns {Child[]} */
export function aboutItem(lineup, item) {
  const place = placeOf(item);
  const where = place
    ? [place.channel, clockTime(place.start, 2), lengthText(place.duration)]
    : ['The whole recording'];
  const facts = [
    where.filter(Boolean).join(', '),
    isGiven(item)
      ? `answered ${describe(item)}`
      : lineup.skipped.includes(item.id) && 'skipped before',
    item.reason && `your reason: “${item.reason}”`,
    item.flag && `flagged “${item.flag}”`,
  ];
  return [
    h('b', {}, lineup.nameOf(item)),
    item.round > 1 && h('span', { class: 'badge' }, roundName(item)),
    item.practice && h('span', { class: 'badge warn' }, 'Counts for nothing'),
    ...facts.map((fact) => fact && ` · ${fact}`),
  ];
}

/** @param {Lineup} lineup */
export const lastAnswer = ({ lastAnswered: item }) =>
  item && isGiven(item) ? ['Last answer: ', h('b', {}, describe(item))] : [];

/** @param {Trial} trial
 * @param {Lineup} lineup All answered. */
export function workSummary(trial, lineup) {
  const real = lineup.items.filter(({ practice }) => !practice);
  const unread = real.filter(({ cannot_read }) => cannot_read).length;
  const classified = count(real.length - unread, MODES[trial.mode].unit);
  return `You classified ${classified}${unread ? ` and could not read ${unread}` : ''}. `;
}

/** What shows between the practice items and the real ones.
 * @param {string} items How many follow, in words.
 * @param {Child[]} buttons */
export const passagePanel = (items, buttons) =>
  h(
    'section',
    { class: 'reading-end' },
    h('h1', {}, 'Practice is over'),
    h('p', {}, `From here on your answers count. The trial has ${items}.`),
    h('footer', {}, buttons),
  );
