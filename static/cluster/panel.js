// Which clustering is on screen: previews, saving, and the saved ones.
//
// Save must store what the user sees. So any edit of the settings withdraws the button until its
// preview has arrived, and marks that changed since the preview are shown before they are saved.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice, select } from '../lib/forms.js';
import { hint, linkButton } from '../lib/page.js';
import { describeSaved, isFinished } from '../lib/trials.js';
import { isSameResult } from './layout.js';
import { settingsForm } from './settings.js';
import { summaryOf } from './summary.js';

/** @import {Clustering, ClusteringSummary, Trial} from '../lib/types.js' */
/** @import {Explorer} from './explorer.js' */

/** @typedef {object} PanelOptions
 * @property {Trial} trial
 * @property {ClusteringSummary[]} saved Newest first.
 * @property {boolean} admin
 * @property {Explorer} explorer
 * @property {AbortSignal} signal */

const TYPING_PAUSE_MS = 350;
const STALE = 'A channel was corrected after this was saved. Cluster again.';

/** @param {string} text */
const warning = (text) => h('p', { class: 'notice warn' }, text);

export class Panel {
  /** Counts requests, so that only the answer to the last is shown. */
  #ticket = 0;
  #summary = h('section', { class: 'stack tight', 'aria-label': 'Summary' });
  #action = h('div', { class: 'stack tight cluster-action', role: 'status' });
  #versions = select([], { 'aria-label': 'Clustering shown', onchange: () => this.#reopen() });
  #options;
  #settings;

  /** @param {PanelOptions} options */
  constructor(options) {
    this.#options = options;
    this.#settings = settingsForm(options.admin, () => this.#preview(TYPING_PAUSE_MS));
    const { details } = options.explorer;
    const body = [this.#versions, this.#settings.element, this.#summary, details];
    this.parts = [h('div', { class: 'stack cluster-body' }, body), this.#action];
  }

  /** @param {Clustering} clustering
   * @param {HTMLElement} [notice] */
  show(clustering, notice) {
    const { trial, saved, admin, explorer } = this.#options;
    const { id } = clustering;
    if (id !== null) this.#settings.set(clustering);
    fill(
      this.#versions,
      admin && h('option', { value: '' }, 'Preview of the marks as they are now'),
      saved.map((one) => h('option', { value: one.id }, describeSaved(one))),
    );
    this.#versions.value = String(id ?? '');
    this.#versions.hidden = saved.length === 0;
    history.replaceState(null, '', `#/trials/${trial.id}/clusters${id ? `?clustering=${id}` : ''}`);
    fill(this.#summary, summaryOf(clustering));
    explorer.show(clustering);
    this.#setStale(false);
    const stale = clustering.stale && warning(STALE);
    fill(
      this.#action,
      notice,
      stale,
      id ? this.#afterSaving(clustering) : this.#beforeSaving(clustering),
    );
  }

  /** @param {Clustering} preview */
  #beforeSaving(preview) {
    const { scorers = [] } = this.#options.trial;
    const working = scorers.filter((scorer) => !isFinished(scorer)).length;
    return [
      hint('Not saved yet.', working > 0 && ` ${count(working, 'scorer')} still to finish.`),
      h('button', { class: 'primary', onclick: () => this.#save(preview) }, 'Save clustering'),
    ];
  }

  /** @param {Clustering} clustering */
  #afterSaving({ id, trial_id, summary }) {
    const text = `Saved as clustering ${id}. It stays as it is if marks change.`;
    if (!this.#options.admin) return [hint(text)];
    if (summary.kept === 0) return [hint(text, ' It keeps no cluster, so try looser settings.')];
    const next = `#/trials/new?trial=${trial_id}&clustering=${id}`;
    return [hint(text), linkButton(next, 'Create a classification trial', true)];
  }

  /** @param {boolean} stale What is drawn is not what the settings say. */
  #setStale(stale) {
    const { element, details } = this.#options.explorer;
    for (const part of [element, details, this.#summary]) part.classList.toggle('stale', stale);
  }

  /** Replace what is on screen, unless something newer has been asked for meanwhile.
   * @param {string} doing
   * @param {(isWanted: () => boolean) => Promise<[Clustering, HTMLElement?] | null>} load */
  async #replace(doing, load) {
    const ticket = ++this.#ticket;
    const isWanted = () => ticket === this.#ticket && !this.#options.signal.aborted;
    this.#setStale(true);
    fill(this.#action, hint(doing), h('button', { disabled: true }, 'Save clustering'));
    try {
      const loaded = await load(isWanted);
      if (loaded && isWanted()) this.show(...loaded);
    } catch (error) {
      const again = h('button', { onclick: () => this.#reopen() }, 'Try again');
      if (isWanted()) fill(this.#action, errorNotice(error), again);
    }
  }

  /** @param {object} body
   * @returns {Promise<Clustering>} */
  #cluster(body) {
    return api('POST', `/trials/${this.#options.trial.id}/clusterings`, body);
  }

  /** @param {number} delay In milliseconds. */
  #preview(delay) {
    this.#versions.value = '';
    return this.#replace('Clustering…', async (isWanted) => {
      await new Promise((resolve) => setTimeout(resolve, delay));
      return isWanted() ? [await this.#cluster({ ...this.#settings.get(), save: false })] : null;
    });
  }

  #reopen() {
    const id = this.#versions.value;
    if (!id) return this.#preview(0);
    return this.#replace('Loading…', async () => [await api('GET', `/clusterings/${id}`)]);
  }

  /** @param {Clustering} preview */
  async #save(preview) {
    const { method, delta, omega, polarity, min_scorers } = preview;
    const settings = { method, delta, omega, polarity, min_scorers };
    this.#versions.disabled = this.#settings.element.disabled = true;
    await this.#replace('Saving…', async () => {
      const now = await this.#cluster({ ...settings, save: false });
      if (!isSameResult(preview, now)) {
        const text =
          'Marks changed after the preview, so nothing was saved. Here is the new result.';
        return [now, warning(text)];
      }
      const stored = await this.#cluster(settings);
      this.#options.saved.unshift(stored);
      if (isSameResult(preview, stored)) return [stored];
      return [stored, warning('A mark changed during saving. What was saved is now on screen.')];
    });
    this.#versions.disabled = this.#settings.element.disabled = false;
  }
}
