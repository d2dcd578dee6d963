// Who reads in a trial, and whether each reads everything.
import { h } from '../lib/dom.js';
import { choices, field } from '../lib/forms.js';
import { ROLES } from '../lib/roles.js';
import { canScore } from '../lib/trials.js';

/** @import {Trial, User} from '../lib/types.js' */

/** @param {User[]} users
 * @param {{trial?: Trial, source?: Trial}} stock The scorers of either start out chosen. */
export function readerFields(users, { trial, source }) {
  const chosen = (trial ?? source)?.scorers?.filter(({ left }) => !left) ?? [];
  const options = users.filter(canScore).map(({ id, username, role }) => ({
    value: id,
    label: role === 'scorer' ? username : `${username} (${ROLES[role].name.toLowerCase()})`,
    checked: chosen.some((scorer) => scorer.id === id),
  }));
  const note =
    'You can add more later, or choose none and import marks. An administrator or analyst who scores sees no results until they have finished.';
  const scorers = choices('Scorers', 'checkbox', options, note);
  scorers.element.classList.add('compact');
  const stored = trial?.readers_per_recording;
  const design = choices('Who reads what', 'radio', [
    {
      value: 'all',
      label: 'Everyone reads everything',
      hint: 'Gives the most on each recording.',
      checked: !stored,
    },
    {
      value: 'some',
      label: 'A set number read each recording',
      hint: 'Loads are even, and so is how often each pair meets.',
      checked: Boolean(stored),
    },
  ]);
  const each = h('input', {
    type: 'number',
    min: 1,
    max: 1000,
    required: true,
    value: stored ?? 2,
  });
  const eachField = field('Readers a recording', each, 'Agreement needs at least 2.');
  return {
    elements: [scorers.element, design.element, eachField],
    /** @param {boolean} training */
    adapt(training) {
      design.element.hidden = training;
      eachField.hidden = each.disabled = training || design.values()[0] === 'all';
    },
    values: () => ({
      scorer_ids: scorers.values().map(Number),
      readers_per_recording: each.disabled ? null : Number(each.value),
    }),
  };
}
