// Building pages. Text always goes in as text, never as markup.

/** @typedef {Node | string | number | false | null | undefined} Child */

/** An element. Attributes named `on...` are listeners; false, null and undefined ones are left
 * out, and so are such children. `style` is an object of CSS properties, since the content
 * security policy forbids the attribute.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]} */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (isAbsent(value)) continue;
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else if (name !== 'style') element.setAttribute(name, value === true ? '' : value);
    else for (const property in value) element.style.setProperty(property, value[property]);
  }
  fill(element, ...children);
  return element;
}

/** Replace an element's children.
 * @param {Element} element
 * @param {...(Child | Child[])} children */
export function fill(element, ...children) {
  const present = children.flat().filter((child) => !isAbsent(child));
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : `${child}`)));
}

/** @param {unknown} value */
const isAbsent = (value) => value === false || value === null || value === undefined;

/** Show a dialog until it closes, and resolve to its return value.
 * @param {HTMLDialogElement} dialog
 * @param {AbortSignal} [signal] Dismisses it, as leaving the screen does.
 * @returns {Promise<string>} */
export function showDialog(dialog, signal) {
  const dismiss = () => dialog.close('');
  signal?.addEventListener('abort', dismiss);
  addEventListener('hashchange', dismiss);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener('close', () => {
      signal?.removeEventListener('abort', dismiss);
      removeEventListener('hashchange', dismiss);
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}
