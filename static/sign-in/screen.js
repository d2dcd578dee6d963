// Signing in: as a page at first, and as a dialog once a sign-in has lapsed.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { field, form } from '../lib/forms.js';

/** @import {User} from '../lib/types.js' */

/** @param {string} name The username to offer.
 * @param {(user: User) => void} onSignedIn */
function signInForm(name, onSignedIn) {
  const username = h('input', {
    name: 'username',
    value: name,
    required: true,
    autofocus: !name,
    autocomplete: 'username',
    autocapitalize: 'none',
    spellcheck: 'false',
  });
  const password = h('input', {
    name: 'password',
    type: 'password',
    required: true,
    autofocus: Boolean(name),
    autocomplete: 'current-password',
  });
  const submit = async () => {
    const body = { username: username.value.trim(), password: password.value };
    onSignedIn(await api('POST', '/session', body));
  };
  return form('Sign in', submit, field('Username', username), field('Password', password));
}

/** The card that someone who is not signed in sees.
 * @param {...HTMLElement} content */
export function frontDoor(...content) {
  const logo = h('img', { src: 'favicon.svg', alt: '', width: 32, height: 32 });
  return h(
    'div',
    { class: 'card stack sign-in' },
    h('h1', { class: 'brand' }, logo, 'eegnet'),
    content,
  );
}

/** @param {HTMLElement} root
 * @returns {Promise<User>} */
export function signInPage(root) {
  document.title = 'Sign in · eegnet';
  return new Promise((resolve) => {
    const card = frontDoor(
      h('p', { class: 'muted' }, 'Blinded scoring of EEG.'),
      signInForm('', resolve),
      h(
        'p',
        { class: 'hint' },
        'No account, or forgot your password? Ask your study’s administrator for a link.',
      ),
    );
    fill(root, card);
    card.querySelector('input')?.focus();
  });
}

/** Resolves with whoever signs in, who need not be `user`.
 * @param {User} user
 * @returns {Promise<User>} */
export function signInAgain(user) {
  return new Promise((resolve) => {
    const dialog = h('dialog', {
      'aria-label': 'Sign in again',
      // A password's letters must not reach a reading screen as shortcuts.
      onkeydown: (/** @type {Event} */ event) => event.stopPropagation(),
      oncancel: (/** @type {Event} */ event) => event.preventDefault(),
    });
    // Browsers close a dialog at the second Escape, whatever the page says.
    dialog.onclose = () => dialog.showModal();
    const signedIn = (/** @type {User} */ next) => {
      dialog.onclose = null;
      dialog.close();
      dialog.remove();
      resolve(next);
    };
    const body = h(
      'div',
      { class: 'stack dialog-body' },
      h('h2', {}, 'Sign in again'),
      h('p', {}, 'Your sign-in has ended. Sign in to carry on where you were.'),
      signInForm(user.username, signedIn),
    );
    dialog.append(body);
    document.body.append(dialog);
    dialog.showModal();
  });
}
