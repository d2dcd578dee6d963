// Importing marks: choose files, put the preview right, and import.
//
// Import must store what the user sees. So any change withdraws the button until its preview is in.
import { faultList } from '../dataset/faults.js';
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { card, hint, linkButton, page } from '../lib/page.js';
import { MODES, trialBadges } from '../lib/trials.js';
import { base64Of, chooser } from './chooser.js';
import { optionsForm } from './options.js';
import { Plan } from './plan.js';
import { previewTables } from './tables.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {RecordingSummary, ScreenContext, Trial} from '../lib/types.js' */
/** @import {Chosen} from './chooser.js' */
/** @import {Preview} from './plan.js' */

const TYPING_PAUSE_MS = 300;

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, signal }) {
  const path = `/trials/${params.trial}`;
  /** @type {Trial} */
  const trial = await api('GET', path, undefined, { signal });
  if (!MODES[trial.mode].marks) throw new Error('A trial with this task holds no marks.');
  // Refused to someone who is blind, before they have chosen any file.
  await api('GET', `${path}/imports`, undefined, { signal });
  const recordings = await listAll(`${path}/recordings`, { signal });
  const body = h('div', { class: 'stack' });
  const heading = page(
    {
      title: `Import marks into “${trial.name}”`,
      parent: [`#${path}`, 'Trial'],
      badges: trialBadges(trial),
      intro: 'Marks from another study or a detector become a scorer in this trial’s reports.',
    },
    trial.progress &&
      trial.state !== 'draft' &&
      !trial.unblinded &&
      h('p', { class: 'notice warn' }, 'You score here, so a preview makes your answers final.'),
    body,
  );
  fill(root, heading);
  new Importer(body, trial, recordings, signal).start(heading);
}

/** @param {Preview} preview */
function describe({ marks, left_out, scorers }) {
  const [{ name, recordings }] = scorers;
  const whose =
    scorers.length > 1
      ? `by ${count(scorers.length, 'scorer')}`
      : `by “${name}”, who read ${count(recordings, 'recording')}`;
  const earlier = scorers.reduce((sum, { earlier_marks }) => sum + earlier_marks, 0);
  return [
    `${count(marks, 'mark')} ${whose}.`,
    left_out > 0 && ` ${count(left_out, 'mark')} left out.`,
    earlier > 0 && ` ${count(earlier, 'earlier mark')} replaced.`,
  ];
}

class Importer {
  #plan = new Plan();
  /** Counts previews, so that only the answer to the last is shown. */
  #ticket = 0;
  #importing = false;
  #skipped = 0;
  #text = h('p', { class: 'grow', role: 'status' });
  #button = h('button', { class: 'primary', onclick: () => this.#import() }, 'Import');
  #faults = h('div');
  #tables = h('div', { class: 'stack' });
  /** @type {Child} */
  #chooser = null;
  #body;
  #trial;
  #recordings;
  #signal;
  #options;

  /** @param {HTMLElement} body
   * @param {Trial} trial
   * @param {RecordingSummary[]} recordings
   * @param {AbortSignal} signal */
  constructor(body, trial, recordings, signal) {
    this.#body = body;
    this.#trial = trial;
    this.#recordings = [...recordings].sort((a, b) => a.id - b.id);
    this.#signal = signal;
    this.#options = this.#freshOptions();
  }

  #freshOptions() {
    return optionsForm(this.#trial, () => this.#preview(TYPING_PAUSE_MS));
  }

  /** @param {HTMLElement} target Takes dropped files. */
  start(target) {
    const onclick = () => this.#take(Promise.resolve({ files: [], skipped: 0 }));
    const own = h('button', { onclick }, 'Use the recordings’ own annotations');
    this.#chooser = chooser(target, (chosen) => this.#take(chosen), own);
    this.#startOver();
  }

  /** @param {Child} [notice] */
  #startOver(notice) {
    this.#ticket++;
    this.#options = this.#freshOptions();
    const next = 'A preview comes first. A file is matched to its recording by name.';
    fill(this.#body, notice, this.#chooser, hint(next));
  }

  /** @param {Promise<Chosen>} chosen */
  async #take(chosen) {
    try {
      const { files, skipped } = await chosen;
      const plan = new Plan();
      for (const { path, file } of files) {
        plan.files.push({ name: path, base64: await base64Of(file) });
      }
      if (this.#importing) return;
      [this.#plan, this.#skipped] = [plan, skipped];
    } catch (error) {
      return this.#startOver(errorNotice(error));
    }
    const back = h('button', { onclick: () => this.#startOver() }, 'Choose other files');
    const bar = h('div', { class: 'card next row spread' }, this.#text, back, this.#button);
    fill(this.#faults);
    fill(this.#tables);
    fill(this.#body, bar, this.#faults, this.#options.element, this.#tables);
    this.#options.element.querySelector('input')?.focus();
    await this.#preview(0);
  }

  /** @param {boolean} preview
   * @returns {Promise<Preview>} */
  #send(preview) {
    const body = { ...this.#options.body(this.#plan), preview };
    return api('POST', `/trials/${this.#trial.id}/imports`, body);
  }

  /** @param {number} delay In milliseconds. */
  async #preview(delay) {
    const ticket = ++this.#ticket;
    const isWanted = () => ticket === this.#ticket && !this.#signal.aborted;
    this.#button.disabled = true;
    fill(this.#text, 'Checking…');
    try {
      await new Promise((resolve) => setTimeout(resolve, delay));
      const preview = isWanted() && (await this.#send(true));
      if (preview && isWanted()) this.#show(preview);
    } catch (error) {
      if (isWanted()) this.#fail(error);
    }
  }

  /** @param {unknown} error */
  #fail(error) {
    fill(this.#text, h('button', { onclick: () => this.#preview(0) }, 'Check again'));
    fill(this.#faults, errorNotice(error));
  }

  /** @param {Preview} preview */
  #show(preview) {
    const [trial, recordings, plan] = [this.#trial, this.#recordings, this.#plan];
    const focused = this.#tables.contains(document.activeElement) && document.activeElement;
    const changed = () => this.#preview(0);
    this.#button.disabled = Boolean(preview.errors);
    fill(
      this.#text,
      preview.errors ? 'Not ready: see below.' : describe(preview),
      this.#skipped > 0 && ` ${count(this.#skipped, 'other file')} of the folder passed over.`,
    );
    fill(this.#faults, faultList(preview));
    fill(this.#tables, previewTables(preview, { trial, recordings, plan, changed }));
    this.#options.adapt(plan, preview);
    for (const control of this.#tables.querySelectorAll('select, input')) {
      if (focused && control.ariaLabel === focused.ariaLabel) {
        /** @type {HTMLElement} */ (control).focus();
      }
    }
  }

  async #import() {
    this.#importing = this.#button.disabled = this.#body.inert = true;
    fill(this.#text, 'Importing…');
    try {
      this.#finish(await this.#send(false));
    } catch (error) {
      this.#fail(error);
    }
    this.#importing = this.#body.inert = false;
    this.#body.querySelector('a')?.focus();
  }

  /** @param {Preview} result */
  #finish(result) {
    const trial = `#/trials/${this.#trial.id}`;
    const ways = [
      linkButton(`${trial}/report`, 'See the report', true),
      h('button', { onclick: () => this.#startOver() }, 'Import more'),
      linkButton(trial, 'Back to the trial'),
    ];
    const done = h('p', { role: 'status' }, describe(result));
    fill(this.#body, card('Imported', done, h('div', { class: 'row' }, ways)));
  }
}
