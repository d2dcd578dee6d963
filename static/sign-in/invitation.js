// Following a one-time link: choosing a password.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field, form } from '../lib/forms.js';
import { frontDoor } from './screen.js';

/** The secret in an address such as #/invitation/3f9a..., or undefined.
 * @param {string} hash */
export const invitationIn = (hash) => /^#\/invitation\/([^/?]*)/.exec(hash)?.[1];

/** Resolves once the user is signed in, or has chosen to go to the sign-in page.
 * @param {HTMLElement} root
 * @param {string} token
 * @returns {Promise<void>} */
export async function invitationPage(root, token) {
  document.title = 'Choose a password · eegnet';
  const owner = await api('POST', '/invitations/check', { token }).catch((error) => {
    if (error.code !== 'bad_link') throw error;
    return error;
  });
  return new Promise((resolve) => {
    if (owner instanceof Error) {
      const onward = h(
        'button',
        { class: 'primary', onclick: () => resolve() },
        'Go on to sign in',
      );
      return fill(root, frontDoor(errorNotice(owner), onward));
    }
    const name = h('input', { value: owner.username, readonly: true, autocomplete: 'username' });
    const secret = { type: 'password', required: true, autocomplete: 'new-password' };
    const [password, again] = [h('input', { ...secret, minlength: 8 }), h('input', secret)];
    const submit = async () => {
      if (password.value !== again.value) throw new Error('The two passwords differ.');
      await api('POST', '/invitations/accept', { token, password: password.value });
      resolve();
    };
    const fields = [
      field('Username', name, 'You will sign in with this.'),
      field('New password', password, '8 or more characters.'),
      field('The same again', again),
    ];
    fill(
      root,
      frontDoor(h('p', {}, 'Choose your password.'), form('Save and sign in', submit, fields)),
    );
    password.focus();
  });
}
