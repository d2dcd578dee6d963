// What the marking and the classifying screens have in common.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { isAllSaved, onEdit, outboxEvents, submit } from '../lib/outbox.js';
import { MODES } from '../lib/trials.js';
import { shapeSymbol } from './boxes.js';
import { keyCap } from './keys.js';
import { startPreview } from './trial-preview.js';
import { recall, remember } from '../lib/preferences.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Edit, Entry} from '../lib/outbox-queue.js' */
/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {Shortcut} from './keys.js' */

/** A key that comes sooner than this after a page is drawn cannot be a response to it. */
export const SHORTEST_LOOK_MS = 250;

const TOTAL_CHECK_MS = 30_000;

/** The signals of the screens that are previews. */
const previews = new WeakSet();

/** Sends 'change' when the amount of the user's work is found to have changed. */
const workload = new EventTarget();

/** The route's trial. Throws, saying why, unless the user can score in it on this screen now.
 * With `?preview` in the address it is a stand-in, whose edits go nowhere.
 * @param {ScreenContext} context
 * @param {{marks: boolean}} screen
 * @returns {Promise<Trial>} */
export async function loadTrial({ params, query, signal }, { marks }) {
  const trial = await api('GET', `/trials/${params.trial}`, undefined, { signal });
  const mode = MODES[/** @type {Trial} */ (trial).mode];
  if (mode.marks !== marks) throw new Error(`This trial has another task: ${mode.task}`);
  document.title = `${trial.name} · eegnet`;
  if (query.has('preview')) {
    previews.add(signal);
    return startPreview(trial, signal);
  }
  if (trial.state !== 'open') throw new Error('This trial is not open.');
  if (!trial.progress) throw new Error('You are not a scorer in this trial.');
  if (trial.unblinded)
    throw new Error("You have seen this trial's results, so your answers in it are final.");
  if (!trial.gold_id) watchTotal(trial, signal);
  return trial;
}

/** A window that never loses the focus must also learn that work was handed on, or added.
 * @param {Trial} trial
 * @param {AbortSignal} signal */
function watchTotal({ id, progress }, signal) {
  let total = progress?.total;
  const timer = setInterval(async () => {
    if (document.hidden || !isAllSaved()) return;
    const now = await api('GET', `/trials/${id}`, undefined, { signal }).catch(() => null);
    if (now?.state !== 'open' || now.progress?.total === total) return;
    total = now.progress?.total;
    if (now.progress) workload.dispatchEvent(new Event('change'));
    else location.reload();
  }, TOTAL_CHECK_MS);
  signal.addEventListener('abort', () => clearInterval(timer));
}

/** The ids of the recordings that each marking screen began with.
 * @type {WeakMap<Trial, string>} */
const dealt = new WeakMap();

/** Start the screen afresh where recordings were added or taken away. Unsent edits outlast that.
 * @param {Trial} trial
 * @param {{id: number}[]} work */
function followDealing(trial, work) {
  const ids = work
    .map(({ id }) => id)
    .sort()
    .join();
  if (!dealt.has(trial)) dealt.set(trial, ids);
  if (dealt.get(trial) !== ids) location.reload();
}

/** Load marks or items. Starts the screen afresh if a correction may have renamed their channels.
 * @param {Trial} trial
 * @param {string} path
 * @param {AbortSignal} signal */
export async function listOnChannels(trial, path, signal) {
  const { id, recordings_version, preview } = trial;
  if (preview) return preview.items;
  const list = await listAll(path, { signal });
  const now = await api('GET', `/trials/${id}`, undefined, { signal });
  if (now.recordings_version > recordings_version) location.reload();
  return list;
}

/** The recordings that the user is to mark, in their order.
 * @param {Trial} trial
 * @param {AbortSignal} signal */
export async function listRecordings(trial, signal) {
  if (trial.preview) return trial.preview.recordings;
  const list = await listAll(`/trials/${trial.id}/recordings?mine=true`, { signal });
  followDealing(trial, list);
  return list;
}

/** Submits edits under the trial's name, by which they are known on other pages if they fail.
 * @param {Trial} trial
 * @returns {(edit: Edit) => void} */
export const submitterFor = (trial) => (edit) => {
  if (!trial.preview) submit({ ...edit, summary: `${trial.name} · ${edit.summary}` });
};

/** Keep a screen in step with the user's other tabs, at once, and with their other computers
 * whenever the window gets the focus. If the server is out of reach, what is here stands.
 * @param {{load: () => Promise<void>, apply: (edit: Entry) => boolean, show: () => void}} screen
 *   `apply` says whether the edit was news.
 * @param {AbortSignal} signal */
export function followOtherWindows({ load, apply, show }, signal) {
  if (previews.has(signal)) return;
  const reload = () => load().then(show, () => {});
  outboxEvents.addEventListener('resolved', reload, { signal });
  workload.addEventListener('change', reload, { signal });
  addEventListener('focus', reload, { signal });
  onEdit((edit) => apply(edit) && show(), signal);
}

/** The second click of a double click is ignored, as it would act on the next item.
 * @param {string} label
 * @param {string | null} key
 * @param {() => void} action
 * @param {Record<string, any>} [attributes] */
export function actionButton(label, key, action, attributes = {}) {
  const onclick = (/** @type {MouseEvent} */ event) => event.detail !== 2 && action();
  return h('button', { type: 'button', onclick, ...attributes }, label, key && keyCap(key));
}

/** A button and a key for each class.
 * @param {Trial} trial
 * @param {(name: string) => void} choose */
export function classControls({ class_styles: styles }, choose) {
  const buttons = styles.map(({ name, colour, key }, shape) =>
    actionButton(name, key, () => choose(name), {
      class: 'class-button',
      'data-symbol': shapeSymbol(shape),
      style: { '--class-colour': colour },
    }),
  );
  return {
    buttons,
    /** @type {Shortcut} */
    shortcut: {
      keys: styles.map(({ key }) => key),
      help: `Classify as ${styles.map(({ name }) => name).join(', ')}`,
      run: (which) => choose(styles[which].name),
    },
    /** @param {string | null | undefined} chosen
     * @param {boolean} enabled */
    update(chosen, enabled) {
      buttons.forEach((button, i) => {
        button.ariaPressed = String(styles[i].name === chosen);
        button.disabled = !enabled;
      });
    },
  };
}

/** How a box shows its class: by colour, by shape and in words.
 * @param {Trial} trial
 * @param {string | null} name */
export function classLook({ class_styles: styles }, name) {
  const shape = styles.findIndex((style) => style.name === name);
  return shape < 0 ? {} : { colour: styles[shape].colour, shape, label: styles[shape].name };
}

/** The trial's instructions, in view until the user puts them away, and a button to bring them back.
 * @param {Trial} trial */
export function instructions(trial) {
  const name = `instructions-read.${trial.id}`;
  const text = h(
    'p',
    { class: 'reading-instructions' },
    trial.instructions || MODES[trial.mode].task,
  );
  const toggle = () => {
    panel.hidden = !panel.hidden;
    remember(name, panel.hidden);
  };
  const isHidden = recall(name) ?? !trial.instructions;
  const panel = h(
    'div',
    { class: 'reading-notice', hidden: isHidden },
    text,
    actionButton('Hide', null, toggle),
  );
  return { panel, button: actionButton('Instructions', null, toggle) };
}

/** What shows when no work is left. It says that all is saved only while that is true.
 * @param {Trial} trial
 * @param {Child[]} summary
 * @param {Child[]} buttons
 * @param {AbortSignal} signal */
export function finishedPanel(trial, summary, buttons, signal) {
  const saved = h('p', { role: 'status' });
  const update = () =>
    fill(
      saved,
      isAllSaved()
        ? 'All your work is saved.'
        : 'Some of your work has not reached the server yet: see the top of the window.',
    );
  if (trial.preview) {
    fill(saved, 'As this is a preview, nothing was stored.');
  } else {
    update();
    outboxEvents.addEventListener('change', update, { signal });
  }
  const [href, home] = trial.preview
    ? [`#/trials/${trial.preview.of}`, 'Back to the trial']
    : ['#/', 'Go to your trials'];
  const curve =
    trial.gold_id !== null &&
    h('a', { class: 'button', href: `#/trials/${trial.id}/learning` }, 'Your learning curve');
  return h(
    'section',
    { class: 'reading-end' },
    h('h1', {}, 'You have finished'),
    h('p', { class: 'muted' }, trial.name),
    h('p', {}, summary),
    saved,
    h('footer', {}, buttons, curve, h('a', { class: 'button primary', href }, home)),
  );
}
