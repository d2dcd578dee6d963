// Everyone who can sign in, and managing them.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { card, hint, linkButton, page, table } from '../lib/page.js';
import { ROLES } from '../lib/roles.js';
import { addForm } from './add.js';
import { editImported, editUser } from './edit.js';
import { importUsers } from './table-import.js';

/** @import {ScreenContext} from '../lib/types.js' */
/** @import {Account} from './account.js' */

/** @param {Account} account */
function stateBadge({ state, link_expires_at }) {
  if (!state || state === 'active') return null;
  if (state === 'deactivated') return h('span', { class: 'badge' }, 'Deactivated');
  const works = link_expires_at && new Date(link_expires_at) > new Date();
  return h(
    'span',
    { class: `badge ${works ? 'warn' : 'error'}` },
    works ? 'Link not used yet' : 'Needs a new link',
  );
}

/** @param {Account} account */
const background = ({ affiliation, certification, years }) =>
  [affiliation, certification, years !== null && count(years, 'year')].filter(Boolean).join(' · ');

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { user: me, signal }) {
  const list = h('div', { class: 'stack' });
  /** @param {Promise<void>} dialog */
  const refreshAfter = (dialog) =>
    dialog.then(refresh).catch((error) => fill(list, errorNotice(error)));

  async function refresh() {
    /** @type {Account[][]} */
    const [all, imported] = await Promise.all(
      ['/users', '/imported-readers'].map((path) => listAll(path, { signal })),
    );
    const isGone = (/** @type {Account} */ { state }) => Number(state === 'deactivated');
    all.sort(
      (a, b) =>
        isGone(a) - isGone(b) || a.username.localeCompare(b.username, 'en', { numeric: true }),
    );
    const name = (/** @type {Account} */ user) => [
      user.username,
      user.id === me.id && h('span', { class: 'muted' }, ' (you)'),
      ' ',
      stateBadge(user),
      background(user) && h('div', { class: 'hint' }, background(user)),
    ];
    const edit = (/** @type {Account} */ user) => {
      const onclick = () =>
        refreshAfter(
          user.role
            ? editUser(user, { all, isMe: user.id === me.id, signal })
            : editImported(user, [...all, ...imported], signal),
        );
      return h('button', { 'aria-label': `Edit ${user.username}`, onclick }, 'Edit');
    };
    const rows = table('Users', all, [
      { title: 'Username', cell: name },
      { title: 'Role', cell: (user) => ROLES[user.role].name },
      { title: 'Group', cell: (user) => user.group },
      { title: 'Trials', right: true, cell: (user) => String(user.trials) },
      { title: 'Actions', untitled: true, right: true, cell: edit },
    ]);
    const others = table('Imported readers', imported, [
      { title: 'Imported or simulated readers', cell: name },
      { title: 'Group', cell: (user) => user.group },
      { title: 'Actions', untitled: true, right: true, cell: edit },
    ]);
    fill(
      list,
      rows,
      imported.length > 0 && others,
      all.length < 2 && hint('Only you so far. Add a user for each scorer.'),
    );
  }
  await refresh();
  const heading = {
    title: 'Users',
    intro: 'Give each reader a sign-in of their own: agreement is measured between users.',
    actions: [
      h('button', { onclick: () => refreshAfter(importUsers(signal)) }, 'Users from a table'),
      linkButton('#/datasets', 'Next: upload recordings'),
    ],
  };
  const columns = [card('All users', list), card('Add a user', addForm(refresh))];
  fill(root, page(heading, h('div', { class: 'columns' }, columns)));
}
