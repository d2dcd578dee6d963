// The user's own password, and tokens for their programs.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { dateTime } from '../lib/format.js';
import { confirmed, field, form, outcome } from '../lib/forms.js';
import { card, empty, hint, page, table } from '../lib/page.js';
import { ROLES } from '../lib/roles.js';

/** @import {ScreenContext, Token, User} from '../lib/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user, signal }) {
  const intro = `Signed in as ${user.username} (${ROLES[user.role].name.toLowerCase()}).`;
  const tokens = await tokensCard(signal);
  fill(root, page({ title: 'Your account', intro, narrow: true }, passwordCard(user), tokens));
}

/** @param {User} user */
function passwordCard(user) {
  const [current, next, again] = ['current', 'new', 'new'].map((which) =>
    h('input', { type: 'password', required: true, autocomplete: `${which}-password` }),
  );
  const submit = async () => {
    if (next.value !== again.value) throw new Error('The two new passwords differ.');
    await api('PUT', '/session/password', {
      current_password: current.value,
      password: next.value,
    });
    current.value = next.value = again.value = '';
    return 'Your password is changed, and your other browsers are signed out.';
  };
  return card(
    'Password',
    form(
      'Change password',
      submit,
      // Tells a password manager whose password this is.
      h('input', { hidden: true, autocomplete: 'username', value: user.username }),
      field('Current password', current),
      field('New password', next, 'At least 8 characters.'),
      field('New password again', again),
    ),
  );
}

/** @param {AbortSignal} signal */
async function tokensCard(signal) {
  const list = h('div');
  const result = outcome();
  const name = h('input', { required: true, autocomplete: 'off' });

  /** @param {Token} token */
  async function revoke(token) {
    const text = `Programs that use “${token.name}” will be refused from now on.`;
    if (!(await confirmed({ title: 'Revoke this token?', text, action: 'Revoke' }, signal))) return;
    await api('DELETE', `/tokens/${token.id}`);
    await refresh();
    return `“${token.name}” is revoked.`;
  }

  async function create() {
    const { token } = await api('POST', '/tokens', { name: name.value.trim() });
    name.value = '';
    await refresh();
    return ['Copy the token now; it is not shown again. ', h('code', { class: 'secret' }, token)];
  }

  async function refresh() {
    /** @type {Token[]} */
    const tokens = await listAll('/tokens', { signal });
    if (tokens.length === 0) return fill(list, empty('No tokens. You need none for these pages.'));
    const revoker = (/** @type {Token} */ token) =>
      result.button('Revoke', () => revoke(token), { 'aria-label': `Revoke ${token.name}` });
    const rows = table('Tokens', tokens, [
      { title: 'Name', cell: (token) => token.name },
      { title: 'Created', cell: (token) => dateTime(token.created_at) },
      { title: 'Action', untitled: true, right: true, cell: revoker },
    ]);
    fill(list, rows);
  }

  await refresh();
  return card(
    'Tokens for programs',
    hint(
      'A script that sends “Authorization: Bearer TOKEN” can do all that you can. See the ',
      h('a', { href: 'api.html', target: '_blank' }, 'API reference'),
      '.',
    ),
    list,
    result.element,
    form('Create token', create, field('Token name', name, 'What it is for.')),
  );
}
