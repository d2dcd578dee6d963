// Keeps a page of jobs current.
import { fill, h } from '../lib/dom.js';
import { errorNotice } from '../lib/forms.js';

const BUSY_MS = 1000;
const IDLE_MS = 5000;

/** Loads and draws again and again, but not while the tab is hidden. `element` shows a failure
 * until the next success.
 * @template Data
 * @param {() => Promise<Data>} load
 * @param {(data: Data) => Promise<boolean> | boolean} draw Says whether anything is under way.
 * @param {AbortSignal} signal */
export function watch(load, draw, signal) {
  const element = h('div', { class: 'outcome' });
  let [timer, newest] = [0, 0];
  /** Rejects where the server refuses. */
  async function refresh() {
    const ticket = ++newest;
    let isBusy = true;
    clearTimeout(timer);
    try {
      const data = await load();
      if (ticket !== newest || signal.aborted) return;
      fill(element);
      isBusy = await draw(data);
    } finally {
      if (ticket === newest) timer = setTimeout(poll, isBusy ? BUSY_MS : IDLE_MS);
    }
  }
  function poll() {
    if (signal.aborted || document.hidden) return;
    refresh().catch((error) => {
      const notice = errorNotice(error);
      if (notice.textContent !== element.textContent) fill(element, notice);
    });
  }
  document.addEventListener('visibilitychange', poll, { signal });
  return { element, refresh };
}

/** Give `old` the look of `fresh`, leaving in place whatever is the same. So a redraw takes neither
 * the keyboard's focus nor a button that is half clicked. Buttons with equal markup must do the same.
 * @param {Element} old
 * @param {Element} fresh */
export function patch(old, fresh) {
  const [before, after] = [[...old.childNodes], [...fresh.childNodes]];
  after.forEach((node, i) => {
    const own = before[i];
    if (!own) old.append(node);
    else if (own.isEqualNode(node)) return;
    else if (own instanceof Element && node instanceof Element && hasSameTag(own, node))
      patch(own, node);
    else own.replaceWith(node);
  });
  for (const node of before.slice(after.length)) node.remove();
}

/** @type {(a: Element, b: Element) => boolean} */
const hasSameTag = (a, b) => a.tagName !== 'BUTTON' && a.cloneNode().isEqualNode(b.cloneNode());
