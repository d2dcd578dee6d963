// Inviting many users from a table.
import { importFile } from '../dataset/file-preview.js';
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { modal } from '../lib/forms.js';
import { table } from '../lib/page.js';
import { ROLES } from '../lib/roles.js';
import { addressOf } from './account.js';

/** @import {Invitation} from './account.js' */
/** @typedef {Invitation & {row: number, new: boolean}} Row */

/** @param {HTMLElement} list
 * @param {string} name */
function scrolling(list, name) {
  return h('div', { class: 'scrolls', tabindex: 0, role: 'group', 'aria-label': name }, list);
}

/** @param {{users: Row[]}} answer */
function describe({ users }) {
  const invited = users.filter((user) => user.new).length;
  const list = table('Users to import', users, [
    { title: 'Username', cell: (user) => user.username },
    { title: 'Will be', cell: (user) => (user.new ? 'Invited' : 'Updated') },
    { title: 'Role', cell: (user) => ROLES[user.role].name },
    { title: 'Group', cell: (user) => user.group },
    { title: 'Affiliation', cell: (user) => user.affiliation },
    { title: 'Certification', cell: (user) => user.certification },
    { title: 'Years', right: true, cell: (user) => String(user.years ?? '') },
  ]);
  const action =
    invited > 0 ? `Invite ${count(invited, 'user')}` : `Update ${count(users.length, 'user')}`;
  return { content: [users.length > 0 && scrolling(list, 'Preview')], action };
}

/** For a mail merge. A username holds no comma or quote, but may start as a formula does.
 * @param {Row[]} invited */
function linksAsCsv(invited) {
  const rows = invited.map(
    (user) => `${user.username.replace(/^[-+@]/, "'$&")},${addressOf(user)}`,
  );
  return new Blob([['username,link', ...rows, ''].join('\r\n')], { type: 'text/csv' });
}

/** Resolves when all is done, or given up.
 * @param {AbortSignal} signal */
export async function importUsers(signal) {
  /** @type {{users: Row[]} | null} */
  const answer = await importFile({
    title: 'Users from a table',
    label: 'Table',
    advice:
      'CSV with a column username, and any of role, group, affiliation, certification and ' +
      'years. Each new user gets a one-time link; those who exist gain what is filled in.',
    path: (preview) => `/users/import?preview=${preview}`,
    describe,
    wide: true,
    signal,
  });
  const invited = answer?.users.filter((user) => user.new) ?? [];
  if (invited.length === 0) return;
  const href = URL.createObjectURL(linksAsCsv(invited));
  const list = table('Links', invited, [
    { title: 'Username', cell: (user) => user.username },
    { title: 'Link', cell: (user) => h('code', { class: 'secret' }, addressOf(user)) },
  ]);
  await modal(
    { title: `Invited ${count(invited.length, 'user')}`, wide: true, signal },
    h('p', {}, 'Send each their own link. It works once, and is not shown again.'),
    scrolling(list, 'Invitations'),
    h(
      'p',
      {},
      h(
        'a',
        { class: 'button primary', href, download: 'invitations.csv' },
        'Save the links as CSV',
      ),
    ),
  ).closed;
  URL.revokeObjectURL(href);
}
