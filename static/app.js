// The frame around every screen: signing in and out, the top bar, and following the address.
import { api, ApiError, connection, expectUser } from './lib/api.js';
import { fill, h } from './lib/dom.js';
import { errorNotice } from './lib/forms.js';
import { maySignOut, outboxStatus, startOutbox, stopOutbox } from './lib/outbox.js';
import { page } from './lib/page.js';
import { loadPreferences, sendPreferences } from './lib/preferences.js';
import { STAFF } from './lib/roles.js';
import { findRoute } from './lib/routes.js';
import { applyTheme, themeButton } from './lib/theme.js';
import { invitationIn, invitationPage } from './sign-in/invitation.js';
import { signInAgain, signInPage } from './sign-in/screen.js';

/** @import {User} from './lib/types.js' */

/** The screen on show. Each visit has a new root, so a late answer cannot draw over the next. */
let visit = { root: h('main'), leaving: new AbortController(), lapsed: false };

/** @param {User} user */
async function showScreen(user) {
  visit.leaving.abort();
  const root = h('main', { class: 'screen', tabindex: '-1' });
  visit.root.replaceWith(root);
  visit = { root, leaving: new AbortController(), lapsed: false };
  const { signal } = visit.leaving;
  document.title = 'eegnet';
  markCurrentTab();
  root.focus();
  try {
    const found = findRoute(location.hash);
    if (!found) throw new Error('There is no page at this address.');
    const { route, params, query } = found;
    if (route.roles && !route.roles.includes(user.role)) {
      throw new Error(`This page is not open to your role (${user.role}).`);
    }
    const screen = await route.load();
    signal.throwIfAborted();
    await screen.show(root, { params, query, user, signal });
  } catch (error) {
    if (signal.aborted) return;
    visit.leaving.abort();
    visit.lapsed = error instanceof ApiError && error.status === 401;
    showFailure(root, error);
  }
}

/** @param {HTMLElement} root
 * @param {unknown} error */
function showFailure(root, error) {
  const blinded = error instanceof ApiError && error.code === 'blinded';
  const title = blinded ? 'Hidden until you have finished scoring' : 'This page cannot be shown';
  const home = blinded ? 'Go to your trials' : 'Go to the home page';
  const ways = h(
    'div',
    { class: 'row' },
    h('a', { class: 'button primary', href: '#/' }, home),
    h('button', { onclick: () => location.reload() }, 'Try again'),
  );
  fill(root, page({ title, narrow: true }, errorNotice(error), ways));
}

function markCurrentTab() {
  const section = `#/${location.hash.split(/[/?]/)[1] ?? ''}`;
  for (const tab of document.querySelectorAll('.top-bar .tab')) {
    tab.ariaCurrent = tab.getAttribute('href') === section ? 'page' : null;
  }
}

/** Reloading leaves nothing of one user in memory for the next. */
function startAfresh() {
  history.replaceState(null, '', '#/');
  location.reload();
}

async function signOut() {
  if (!(await maySignOut())) return;
  visit.leaving.abort();
  await sendPreferences();
  try {
    await api('DELETE', '/session');
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) {
      fill(
        visit.root,
        page({ title: 'You are still signed in', narrow: true }, errorNotice(error)),
      );
      return;
    }
  }
  await stopOutbox();
  startAfresh();
}

/** @param {User} user */
function topBar(user) {
  /** @type {(href: string, text: string, title?: string) => HTMLElement} */
  const tab = (href, text, title) => h('a', { class: 'tab', href, title }, text);
  const logo = h('img', { src: 'favicon.svg', alt: '', width: 22, height: 22 });
  return h(
    'header',
    { class: 'top-bar' },
    h('a', { class: 'brand', href: '#/' }, logo, 'eegnet'),
    h(
      'nav',
      { 'aria-label': 'Main' },
      tab('#/', 'Home'),
      STAFF.includes(user.role) && [
        tab('#/trials', 'Trials'),
        tab('#/datasets', 'Datasets'),
        tab('#/gold-standards', 'Gold standards'),
        tab('#/jobs', 'Jobs'),
      ],
      user.role === 'admin' && tab('#/users', 'Users'),
    ),
    outboxStatus(),
    themeButton(),
    tab('#/account', user.username, 'Your account'),
    h('button', { class: 'quiet', onclick: signOut }, 'Sign out'),
  );
}

/** Asks for the password over the screen, which keeps whatever the user was doing.
 * @param {User} user */
function watchSignIn(user) {
  const onLapse = async () => {
    const next = await signInAgain(user);
    if (next.id !== user.id) return startAfresh();
    watchSignIn(user);
    connection.dispatchEvent(new Event('signed-in'));
    if (visit.lapsed) await showScreen(user);
  };
  connection.addEventListener('signed-out', onLapse, { once: true });
}

async function start() {
  applyTheme();
  fill(document.body, visit.root);
  addEventListener('hashchange', () => invitationIn(location.hash) && location.reload());
  const token = invitationIn(location.hash);
  if (token !== undefined) return invitationPage(visit.root, token).then(startAfresh);
  /** @type {User} */
  const user = await api('GET', '/session').catch((error) => {
    if (error.status !== 401) throw error;
    return signInPage(visit.root);
  });
  expectUser(user.id);
  watchSignIn(user);
  await startOutbox(user);
  await loadPreferences(user);
  applyTheme();
  document.body.prepend(topBar(user));
  addEventListener('hashchange', () => showScreen(user));
  await showScreen(user);
}

start().catch((error) => showFailure(visit.root, error));
