// One user's account, as the administrator's forms and notices deal with it.
import { fill, h } from '../lib/dom.js';
import { dateTime } from '../lib/format.js';
import { field, select } from '../lib/forms.js';
import { ROLES } from '../lib/roles.js';

/** @import {Role, User} from '../lib/types.js' */

/** @typedef {object} Profile
 * @property {string | null} group
 * @property {string | null} affiliation
 * @property {string | null} certification
 * @property {number | null} years */

/** @typedef {User & Profile & {state: 'active' | 'invited' | 'deactivated', trials: number,
 *   link_expires_at: string | null}} Account */

/** @typedef {Account & {link: string}} Invitation */

/** @param {Invitation} invitation */
export const addressOf = ({ link }) => new URL(`.${link}`, document.baseURI).href;

/** @param {Invitation} invitation */
export function linkNotice(invitation) {
  const address = h('code', { class: 'secret' }, addressOf(invitation));
  const copy = async () => {
    getSelection()?.selectAllChildren(address);
    // Pages served over plain HTTP have no clipboard.
    const copied = await navigator.clipboard?.writeText(address.innerText).then(
      () => true,
      () => false,
    );
    fill(button, copied ? 'Copied' : 'Selected: press Ctrl+C');
  };
  const button = h('button', { type: 'button', onclick: copy }, 'Copy the link');
  const until = dateTime(invitation.link_expires_at ?? '');
  return [
    `Send ${invitation.username} this link. It works once, until ${until}, and is not shown again. `,
    address,
    ' ',
    button,
  ];
}

/** @param {Role} chosen */
export function roleField(chosen) {
  const offered = [...new Set(/** @type {Role[]} */ (['scorer', 'analyst', 'admin', chosen]))];
  const does = h('span', {}, ROLES[chosen].does);
  const role = select(offered.map((id) => [id, ROLES[id].name]));
  role.value = chosen;
  role.onchange = () => fill(does, ROLES[offered[role.selectedIndex]].does);
  return { element: field('Role', role, does), value: () => role.value };
}

/** Each text field suggests the others' values, since a group that is spelt twice is two groups.
 * @param {Profile[]} others
 * @param {Profile} [profile] */
export function profileFields(others, profile) {
  /** @param {'group' | 'affiliation' | 'certification'} name
   * @param {string} label */
  function text(name, label) {
    const input = h('input', { value: profile?.[name] ?? '', autocomplete: 'off' });
    const element = field(label, input);
    const known = [...new Set(others.flatMap((other) => other[name] ?? []))].sort();
    input.setAttribute('list', `${input.id}-known`);
    element.append(
      h(
        'datalist',
        { id: `${input.id}-known` },
        known.map((value) => h('option', { value })),
      ),
    );
    return { name, input, element };
  }
  const texts = [
    text('group', 'Group'),
    text('affiliation', 'Affiliation'),
    text('certification', 'Certification'),
  ];
  const years = h('input', {
    type: 'number',
    min: 0,
    max: 80,
    value: String(profile?.years ?? ''),
  });
  return {
    element: h(
      'div',
      { class: 'pair' },
      texts.map(({ element }) => element),
      field('Years of experience', years),
    ),
    values: () => ({
      ...Object.fromEntries(texts.map(({ name, input }) => [name, input.value.trim() || null])),
      years: years.value === '' ? null : Number(years.value),
    }),
  };
}
