// Which clustering is on screen: previews, saved versions, and corrections to them.
//
// Save must store what the user sees. So any edit of the settings withdraws the button until its
// preview has arrived, and marks that changed since the preview are shown before they are saved.
// While there are unsaved corrections, the settings and the choice of version are locked.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { confirmed, errorNotice, select } from '../lib/forms.js';
import { hint, linkButton } from '../lib/page.js';
import { describeSaved, isFinished } from '../lib/trials.js';
import { describeEdit, warning, warningsOf } from './history.js';
import { isSameResult, settingsOf } from './layout.js';
import { settingsForm } from './settings.js';
import { View } from './view.js';

/** @import {ClusteringSummary, RecordingSummary, Trial} from '../lib/types.js' */
/** @import {draftShelf} from './draft.js' */
/** @import {Named} from './settings.js' */
/** @import {Edit, Version} from './types.js' */

/** @typedef {object} PanelOptions
 * @property {Trial} trial
 * @property {RecordingSummary[]} recordings
 * @property {{scorers: Named, datasets: Named}} offered
 * @property {ClusteringSummary[]} saved Newest first.
 * @property {ReturnType<typeof draftShelf>} shelf
 * @property {boolean} admin
 * @property {AbortSignal} signal */

const TYPING_PAUSE_MS = 300;

/** @param {Version} version
 * @returns {Edit[]} */
const unsavedEdits = ({ history }) =>
  history
    .filter(({ version }) => version === null)
    .map(({ action, marks, reason }) => ({ action, marks, reason }));

export class Panel {
  /** Counts requests, so that only the answer to the last is shown. */
  #ticket = 0;
  /** Null while it is being replaced.
   * @type {Version | null} */
  #shown = null;
  #isFollowing = false;
  #action = h('div', { class: 'stack tight cluster-action', role: 'status' });
  #locked = hint('Save or discard your corrections to change the settings.');
  #versions = select([], { 'aria-label': 'Clustering shown', onchange: () => this.#reopen() });
  #options;
  #settings;
  #view;

  /** @param {PanelOptions} options */
  constructor(options) {
    this.#options = options;
    this.#settings = settingsForm(options.offered, () => this.#preview(TYPING_PAUSE_MS));
    this.#view = new View({
      ...options,
      settings: [this.#versions, this.#locked, this.#settings.element],
      correct: (edit) => this.#correct(edit),
      undo: () => this.#undo(),
    });
    this.parts = [...this.#view.parts, this.#action];
    this.traces = this.#view.explorer.element;
  }

  /** @param {Version} version
   * @param {HTMLElement} [notice] */
  show(version, notice) {
    const { trial, saved, admin } = this.#options;
    const id = version.id ?? version.parent_id;
    const isDraft = id !== version.id;
    this.#shown = version;
    if (id !== null) this.#settings.set(version);
    fill(
      this.#versions,
      admin && h('option', { value: '' }, 'Preview of the marks as they are now'),
      saved.map((one) => h('option', { value: one.id }, describeSaved(one))),
    );
    this.#versions.value = String(id ?? '');
    this.#versions.hidden = saved.length === 0;
    this.#lock(isDraft);
    this.#locked.hidden = !isDraft;
    history.replaceState(null, '', `#/trials/${trial.id}/clusters${id ? `?clustering=${id}` : ''}`);
    this.#view.show(version);
    this.#view.setFailed(false);
    const next = isDraft
      ? this.#whileCorrecting(version)
      : id
        ? this.#afterSaving(version)
        : this.#beforeSaving(version);
    fill(this.#action, notice, warningsOf(version), next);
  }

  /** @param {boolean} locked */
  #lock(locked) {
    this.#versions.disabled = locked;
    this.#settings.element.disabled = locked || !this.#options.admin;
  }

  /** @param {Version} preview */
  #beforeSaving(preview) {
    const { scorers = [] } = this.#options.trial;
    const chosen = scorers.filter(({ id }) => preview.scorer_ids?.includes(id) ?? true);
    const working = chosen.filter((scorer) => !isFinished(scorer)).length;
    return [
      hint('Not saved yet.', working > 0 && ` ${count(working, 'scorer')} still to finish.`),
      h('button', { class: 'primary', onclick: () => this.#save(preview) }, 'Save clustering'),
    ];
  }

  /** @param {Version} version */
  #afterSaving({ id, trial_id, summary }) {
    const text = `Saved as clustering ${id}. Later marks do not change it.`;
    if (!this.#options.admin) return [hint(text)];
    if (summary.kept === 0) return [hint(text, ' It keeps no cluster, so try looser settings.')];
    const next = `#/trials/new?trial=${trial_id}&clustering=${id}`;
    return [hint(text), linkButton(next, 'Create a classification trial', true)];
  }

  /** @param {Version} draft */
  #whileCorrecting(draft) {
    const edits = unsavedEdits(draft);
    const unsaved = count(edits.length, 'unsaved correction');
    const discard = async () => {
      const question = {
        title: 'Discard your corrections?',
        text: `${unsaved} will go.`,
        action: 'Discard',
      };
      if (await confirmed(question, this.#options.signal)) await this.#revise([], false);
    };
    const last = describeEdit(draft.history[draft.history.length - 1]).toLowerCase();
    return [
      hint(`${unsaved}. Last: ${last}.`),
      h(
        'div',
        { class: 'row' },
        h(
          'button',
          { class: 'primary grow', onclick: () => this.#revise(edits, true) },
          'Save as a new version',
        ),
        h('button', { onclick: () => this.#undo() }, 'Undo'),
        h('button', { onclick: discard }, 'Discard'),
      ),
    ];
  }

  /** @param {Edit} edit */
  async #correct(edit) {
    if (this.#shown) return this.#revise([...unsavedEdits(this.#shown), edit], false);
    this.#view.explorer.say('Nothing was corrected: wait until the clusters are up to date.');
    return false;
  }

  async #undo() {
    const edits = this.#shown ? unsavedEdits(this.#shown) : [];
    const last = edits.pop();
    if (last && (await this.#revise(edits, false))) this.#view.explorer.goToMark(last.marks[0]);
  }

  /** Show the saved version with these corrections, and give whether that worked. If not, all stays
   * as it was.
   * @param {Edit[]} edits
   * @param {boolean} save */
  async #revise(edits, save) {
    const { shelf, saved, signal } = this.#options;
    const before = this.#shown;
    const id = before?.id ?? before?.parent_id;
    if (!before || !id) return false;
    const held = shelf.get();
    if (before.id && held) {
      this.show(
        before,
        warning('Another window has unsaved corrections. Reload to go on with them.'),
      );
      return false;
    }
    this.#shown = null;
    this.#lock(true);
    for (const button of this.#action.querySelectorAll('button')) button.disabled = true;
    try {
      /** @type {Version} */
      const after = await (edits.length
        ? api('POST', `/clusterings/${id}/edits`, { edits, save })
        : api('GET', `/clusterings/${id}`));
      const isKept = shelf.set(
        after.id ? null : { clustering: id, created_at: after.created_at, edits },
      );
      if (save) saved.unshift(after);
      const unkept = 'This browser cannot keep unsaved corrections. Save before you leave.';
      if (!signal.aborted) this.show(after, isKept || after.id ? undefined : warning(unkept));
      return true;
    } catch (error) {
      if (!signal.aborted) this.show(before, errorNotice(error));
      return false;
    }
  }

  /** Replace what is on screen, unless something newer has been asked for meanwhile.
   * @param {string} doing
   * @param {(isWanted: () => boolean) => Promise<[Version, HTMLElement?] | null>} load */
  async #replace(doing, load) {
    const ticket = ++this.#ticket;
    const isWanted = () => ticket === this.#ticket && !this.#options.signal.aborted;
    this.#shown = null;
    this.#view.setStale(true);
    fill(this.#action, hint(doing), h('button', { disabled: true }, 'Save clustering'));
    try {
      const loaded = await load(isWanted);
      if (loaded && isWanted()) this.show(...loaded);
    } catch (error) {
      if (!isWanted()) return;
      const again = h('button', { onclick: () => this.#reopen() }, 'Try again');
      fill(this.#action, errorNotice(error), again);
      this.#view.setFailed(true);
      this.#lock(false);
    }
  }

  /** @param {object} body
   * @returns {Promise<Version>} */
  #cluster(body) {
    return api('POST', `/trials/${this.#options.trial.id}/clusterings`, body);
  }

  /** Keep the recording in view in step with a moving slider, one request at a time. */
  async #follow() {
    if (this.#isFollowing) return;
    this.#isFollowing = true;
    const isPreviewing = () =>
      !this.#shown && !this.#versions.value && !this.#options.signal.aborted;
    try {
      for (let done = -1; done !== this.#ticket && isPreviewing();) {
        done = this.#ticket;
        const { recordingId } = this.#view.explorer;
        const part = await this.#cluster({
          ...this.#settings.get(),
          save: false,
          recording_id: recordingId,
        });
        if (isPreviewing()) this.#view.showRecording(part, recordingId);
      }
    } catch {
      // The whole preview meets the same fault, and reports it.
    }
    this.#isFollowing = false;
  }

  /** @param {number} delay In milliseconds. */
  #preview(delay) {
    this.#versions.value = '';
    this.#replace('Clustering…', async (isWanted) => {
      await new Promise((resolve) => setTimeout(resolve, delay));
      return isWanted() ? [await this.#cluster({ ...this.#settings.get(), save: false })] : null;
    });
    if (delay) this.#follow();
  }

  #reopen() {
    const id = this.#versions.value;
    if (!id) return this.#preview(0);
    this.#replace('Loading…', async () => [await api('GET', `/clusterings/${id}`)]);
  }

  /** @param {Version} preview */
  #save(preview) {
    const settings = settingsOf(preview);
    this.#lock(true);
    this.#replace('Saving…', async () => {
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
  }
}
