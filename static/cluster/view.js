// What is on screen of one version of a clustering: the traces, and the tabs beside them.
import { fill, h } from '../lib/dom.js';
import { Checks } from './checks.js';
import { Explorer } from './explorer.js';
import { historyOf } from './history.js';
import { CORRECTIONS, Inspector } from './inspector.js';
import { withRecording } from './layout.js';
import { briefSummary, showSummary } from './summary.js';

/** @import {RecordingSummary, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Edit, Version} from './types.js' */

/** @typedef {object} ViewOptions
 * @property {Trial} trial
 * @property {RecordingSummary[]} recordings
 * @property {boolean} admin
 * @property {HTMLElement[]} settings For the first tab.
 * @property {(edit: Edit) => Promise<boolean>} correct
 * @property {() => void} undo
 * @property {AbortSignal} signal */

export class View {
  /** @type {Version | null} */
  #version = null;
  #summary = h('section', { class: 'stack tight', 'aria-label': 'Summary' });
  #history = h('section', { 'aria-label': 'History' });
  #body = h('div', { class: 'cluster-body' });
  #inspector;
  #checks;
  #tabs;
  #summaryButton;

  /** @param {ViewOptions} options */
  constructor({ trial, recordings, admin, settings, correct, undo, signal }) {
    /** @type {Shortcut[]} */
    const correcting = [
      ...CORRECTIONS.map(({ action, key, help }) => ({
        keys: [key],
        help,
        run: () => this.#inspector.correct(action),
      })),
      { keys: ['Ctrl+z'], help: 'Undo the last unsaved correction', run: undo },
    ];
    /** @type {Shortcut[]} */
    const shortcuts = [
      {
        keys: ['q', 'w'],
        help: 'Previous or next case of the checks',
        run: (i) => this.#checks.step(i ? 1 : -1),
      },
      ...(admin ? correcting : []),
    ];
    this.explorer = new Explorer({
      recordings,
      shortcuts,
      onChange: (byUser) => this.#follow(byUser),
      signal,
    });
    this.#inspector = new Inspector({ explorer: this.explorer, admin, correct, signal });
    this.#checks = new Checks(this.explorer, this.#inspector);
    const summarise = () => this.#version && showSummary(this.#version, trial, signal);
    this.#summaryButton = h('button', { onclick: summarise }, 'Summary…');
    const contents = {
      Settings: [...settings, this.#summary],
      Checks: [this.#checks.element],
      Cluster: [this.#checks.banner, this.#inspector.element],
      History: [this.#history],
    };
    this.#tabs = Object.entries(contents).map(([name, parts]) => ({
      name,
      button: h('button', { class: 'cluster-tab', onclick: () => this.#openTab(name) }, name),
      pane: h('div', { class: 'stack tight' }, parts),
    }));
    fill(
      this.#body,
      this.#tabs.map(({ pane }) => pane),
    );
    const bar = h(
      'div',
      { class: 'cluster-tabs' },
      this.#tabs.map(({ button }) => button),
      this.#summaryButton,
    );
    this.parts = [bar, this.#body];
    this.#openTab('Settings');
  }

  /** @param {string} wanted */
  #openTab(wanted) {
    for (const { name, button, pane } of this.#tabs) {
      pane.hidden = name !== wanted;
      button.ariaPressed = String(name === wanted);
    }
    this.#body.scrollTop = 0;
  }

  /** @param {boolean} byUser */
  #follow(byUser) {
    this.#inspector.show();
    this.#checks.follow();
    if (byUser && this.explorer.selection) this.#openTab('Cluster');
  }

  /** @param {Version} version */
  show(version) {
    this.#version = this.#inspector.version = version;
    fill(this.#summary, briefSummary(version));
    fill(this.#history, historyOf(version, this.explorer));
    this.#checks.show(version.overview.checks);
    this.explorer.show(version, version.min_scorers);
    this.setStale(false);
  }

  /** Show one recording under new settings, ahead of the rest.
   * @param {Version} part
   * @param {number} recordingId */
  showRecording(part, recordingId) {
    if (!this.#version) return;
    this.#inspector.version = null;
    this.explorer.show(withRecording(this.#version, part, recordingId), part.min_scorers);
  }

  /** @param {boolean} stale What is drawn is not what the settings say. */
  setStale(stale) {
    this.#summaryButton.disabled = stale;
    for (const part of [this.#summary, this.#checks.element, this.#inspector.element])
      part.classList.toggle('stale', stale);
  }

  /** Where no new result is on its way, the traces are out of date too.
   * @param {boolean} failed */
  setFailed(failed) {
    this.explorer.element.classList.toggle('stale', failed);
  }
}
