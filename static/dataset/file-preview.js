// A dialog that previews what a file would do, and then does it.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field, modal, outcome } from '../lib/forms.js';
import { hint } from '../lib/page.js';
import { faultList } from './faults.js';

/** @import {Child} from '../lib/dom.js' */

/** @typedef {object} FileImport
 * @property {string} title
 * @property {string} label Of the file's field.
 * @property {string} advice Below it.
 * @property {File} [file] One that the user has chosen already.
 * @property {HTMLElement} [option] A field that `path` depends on.
 * @property {(preview: boolean) => string | null} path Null while the option is not set.
 * @property {(answer: any) => {content: Child[], action: string | false}} describe A preview, and
 *   the button's text if there is anything to do.
 * @property {boolean} [wide]
 * @property {AbortSignal} signal */

/** Resolves to the server's answer, or null where nothing was stored.
 * @param {FileImport} options
 * @returns {Promise<any>} */
export async function importFile({ file, option, path, describe, signal, ...texts }) {
  const picker = h('input', { type: 'file' });
  const shown = h('div', { class: 'stack' });
  const result = outcome();
  let [newest, stored] = [0, null];

  async function preview() {
    const ticket = ++newest;
    const [chosen, previewPath, storePath] = [picker.files?.[0], path(true), path(false)];
    fill(result.element);
    if (!chosen || !previewPath || !storePath) return fill(shown);
    fill(shown, hint('Reading the file…'));
    try {
      // A copy, so that what is stored is what was shown even if the file is saved again.
      const bytes = new Blob([await chosen.arrayBuffer()]);
      const answer = await api('POST', previewPath, bytes, { signal });
      if (ticket !== newest) return;
      const store = async () => {
        stored = await api('POST', storePath, bytes);
        dialog.close();
      };
      const { content, action } = describe(answer);
      const go = !answer.errors && action && result.button(action, store, { class: 'primary' });
      fill(shown, faultList(answer), content, go && h('div', { class: 'row' }, go));
    } catch (error) {
      if (ticket === newest) fill(shown, errorNotice(error));
    }
  }
  /** @param {File} given */
  function take(given) {
    const transfer = new DataTransfer();
    transfer.items.add(given);
    picker.files = transfer.files;
    preview();
  }
  // Choosing the same file again, once mended, must count as a change.
  picker.onclick = () => {
    picker.value = '';
    preview();
  };
  picker.onchange = preview;
  option?.addEventListener('input', preview);
  const fields = [field(texts.label, picker, texts.advice), option];
  const dialog = modal(
    { title: texts.title, wide: texts.wide, signal },
    h('div', { class: texts.wide ? 'pair' : 'stack' }, fields),
    shown,
    result.element,
  );
  dialog.element.ondragover = (event) => event.preventDefault();
  dialog.element.ondrop = (event) => {
    event.preventDefault();
    if (event.dataTransfer?.files[0]) take(event.dataTransfer.files[0]);
  };
  if (file) take(file);
  await dialog.closed;
  return stored;
}
