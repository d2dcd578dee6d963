// Adding one user, by a one-time link or with a password.
import { api } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { choices, field, form } from '../lib/forms.js';
import { linkNotice, roleField } from './account.js';

/** 32 characters, so that a random byte picks each equally; none is easily taken for another. */
const ALPHABET = 'abcdefghijkmnpqrstuvwxyz23456789';

/** 80 random bits, in groups of four. */
function generatePassword() {
  const letters = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => ALPHABET[n % 32]);
  return letters.join('').replace(/(.{4})(?=.)/g, '$1-');
}

/** @param {() => Promise<void>} refresh */
export function addForm(refresh) {
  const plain = { autocomplete: 'off', autocapitalize: 'none', spellcheck: 'false' };
  const username = h('input', { ...plain, required: true });
  const password = h('input', { ...plain, value: generatePassword() });
  const role = roleField('scorer');
  const way = choices('Way in', 'radio', [
    { value: 'link', label: 'Invite by a one-time link', checked: true },
    { value: 'password', label: 'Set a password now' },
  ]);
  const passwordField = field(
    'Password',
    password,
    'Keep this generated one, or type 8 or more characters.',
  );
  passwordField.hidden = true;
  way.element.onchange = () => (passwordField.hidden = way.values()[0] === 'link');

  const submit = async () => {
    const user = { username: username.value.trim(), role: role.value() };
    const chosen = passwordField.hidden ? undefined : password.value;
    const added = await api('POST', chosen === undefined ? '/invitations' : '/users', {
      ...user,
      password: chosen,
    });
    username.value = '';
    password.value = generatePassword();
    username.focus();
    await refresh();
    if (chosen === undefined) return linkNotice(added);
    const secret = h('code', { class: 'secret' }, chosen);
    return [`Added ${user.username}. Pass on the password now; it is not shown again. `, secret];
  };
  const name = field('Username', username, 'Letters, digits and . _ - @ +');
  return form('Add user', submit, name, role.element, way.element, passwordField);
}
