// Changing a user: role and profile, a new link, deactivating.
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { confirmed, form, modal, outcome } from '../lib/forms.js';
import { hint } from '../lib/page.js';
import { linkNotice, profileFields, roleField } from './account.js';

/** @import {Account, Profile} from './account.js' */

/** An imported reader has only a profile. Resolves when the dialog has closed.
 * @param {Profile & {id: number, username: string}} reader
 * @param {Profile[]} all
 * @param {AbortSignal} signal */
export async function editImported(reader, all, signal) {
  const profile = profileFields(all, reader);
  const save = () =>
    api('PATCH', `/imported-readers/${reader.id}`, profile.values()).then(() => close());
  const { close, closed } = modal(
    { title: reader.username, signal },
    form('Save', save, profile.element),
  );
  await closed;
}

/** Resolves when the dialog has closed.
 * @param {Account} account
 * @param {{all: Account[], isMe: boolean, signal: AbortSignal}} context */
export async function editUser(account, { all, isMe, signal }) {
  const { id, username, state, trials } = account;
  const role = roleField(account.role);
  const profile = profileFields(all, account);
  const result = outcome();
  /** @param {object} changes */
  const change = async (changes) => {
    const { role } = await api('PATCH', `/users/${id}`, changes);
    close();
    if (isMe && role !== account.role) location.reload();
  };
  const reset = async () => {
    const text = `Their password, sign-ins and tokens stop working. You get a one-time link to send them.`;
    const question = { title: `Reset ${username}?`, text, action: 'Reset' };
    if (state === 'active' && !(await confirmed(question, signal))) return;
    return linkNotice(await api('POST', `/users/${id}/reset`));
  };
  const deactivate = async () => {
    const kept = `Their marks and answers in ${count(trials, 'trial')} stay, and still count. `;
    const text = `They are signed out and cannot sign in. ${trials ? kept : ''}You can undo this.`;
    const question = { title: `Deactivate ${username}?`, text, action: 'Deactivate' };
    if (await confirmed(question, signal)) await change({ active: false });
  };
  const access =
    state === 'deactivated'
      ? [result.button('Reactivate', () => change({ active: true }))]
      : [
          result.button(state === 'invited' ? 'Make a new link' : 'Reset the password', reset),
          result.button('Deactivate', deactivate, { class: 'danger' }),
        ];
  const { close, closed } = modal(
    { title: username, signal },
    form(
      'Save',
      () => change({ role: role.value(), ...profile.values() }),
      role.element,
      profile.element,
      hint('Reports can split the readers by each of these four.'),
    ),
    !isMe && [h('div', { class: 'row' }, access), result.element],
  );
  await closed;
}
