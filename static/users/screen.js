// Everyone who can sign in, and adding to them.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, form, select } from '../lib/forms.js';
import { card, hint, linkButton, page, table } from '../lib/page.js';
import { ROLES } from '../lib/roles.js';

/** @import {Role, ScreenContext, User} from '../lib/types.js' */

/** 32 characters, so that a random byte picks each equally; none is easily taken for another. */
const ALPHABET = 'abcdefghijkmnpqrstuvwxyz23456789';

/** 80 random bits, in groups of four. */
function generatePassword() {
  const letters = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => ALPHABET[n % 32]);
  return letters.join('').replace(/(.{4})(?=.)/g, '$1-');
}

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user: me, signal }) {
  const list = h('div', { class: 'stack' });
  async function refresh() {
    /** @type {User[]} */
    const users = await listAll('/users', { signal });
    users.sort((a, b) => a.username.localeCompare(b.username, 'en', { numeric: true }));
    const name = (/** @type {User} */ user) => [
      user.username,
      user.id === me.id && h('span', { class: 'muted' }, ' (you)'),
    ];
    const rows = table('Users', users, [
      { title: 'Username', cell: name },
      { title: 'Role', cell: (user) => ROLES[user.role].name },
    ]);
    fill(list, rows, users.length < 2 && hint('Only you so far. Add a user for each scorer.'));
  }
  await refresh();
  const heading = {
    title: 'Users',
    intro: 'Give each reader a sign-in of their own: agreement is measured between users.',
    actions: linkButton('#/datasets', 'Next: upload recordings'),
  };
  const columns = [card('All users', list), card('Add a user', userForm(refresh))];
  fill(root, page(heading, h('div', { class: 'columns' }, columns)));
}

/** @param {() => Promise<void>} refresh */
function userForm(refresh) {
  const plain = {
    required: true,
    autocomplete: 'off',
    autocapitalize: 'none',
    spellcheck: 'false',
  };
  const username = h('input', plain);
  const password = h('input', { ...plain, value: generatePassword() });
  /** @type {Role[]} */
  const offered = ['scorer', 'analyst', 'admin'];
  const does = h('span', {}, ROLES.scorer.does);
  const role = select(offered.map((id) => [id, ROLES[id].name]));
  role.onchange = () => fill(does, ROLES[offered[role.selectedIndex]].does);
  const submit = async () => {
    const body = { username: username.value.trim(), password: password.value, role: role.value };
    await api('POST', '/users', body);
    username.value = '';
    password.value = generatePassword();
    username.focus();
    await refresh();
    const secret = h('code', { class: 'secret' }, body.password);
    return [`Added ${body.username}. Pass on the password now; it is not shown again. `, secret];
  };
  return form(
    'Add user',
    submit,
    field('Username', username, 'Letters, digits and . _ - @ +'),
    field('Role', role, does),
    field('Password', password, 'Keep this generated one, or type 8 or more characters.'),
  );
}
