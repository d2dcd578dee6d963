// One visit to a trial's report: its choices, which live in the address, and the reports it has read.
import { api, ApiError } from '../lib/api.js';
import { h } from '../lib/dom.js';
import { errorNotice, field, select } from '../lib/forms.js';
import { MODES } from '../lib/trials.js';
import { easelFor } from './easel.js';
import { dataLinks, provenanceDetails, warningNotices } from './provenance.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Content} from '../lib/page.js' */
/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {Easel} from './easel.js' */
/** @import {Weights} from './types.js' */
/** @typedef {Record<string, string | number | null | undefined>} Choices An empty one is left out. */

/** @param {string} path
 * @param {Choices} choices */
export function withQuery(path, choices) {
  const given = Object.entries(choices).filter(([, value]) => (value ?? '') !== '');
  const query = `${new URLSearchParams(given.map(([name, value]) => [name, `${value}`]))}`;
  return query ? `${path}?${query}` : path;
}

export class Scene {
  /** As the reports read so far have it. */
  lastRound = 1;
  /** Set by the screen. */
  redraw = () => {};
  /** @type {Map<string, Promise<any>>} */
  #reports = new Map();

  /** @param {HTMLElement} root
   * @param {Trial} trial
   * @param {ScreenContext} context */
  constructor(root, trial, { query, signal }) {
    this.root = root;
    this.trial = trial;
    this.signal = signal;
    this.mode = MODES[trial.mode];
    /** @type {Record<string, string | undefined>} */
    this.state = Object.fromEntries(query);
  }

  /** @returns {Weights} */
  get weights() {
    return this.state.weights === 'quadratic' ? 'quadratic' : 'linear';
  }

  /** The choices that decide which votes are counted. */
  get inputs() {
    const { round, clustering, scorers } = this.state;
    return { round, clustering, scorers };
  }

  get #home() {
    return `#/trials/${this.trial.id}/report`;
  }

  /** @param {Choices} changes */
  address(changes) {
    return withQuery(this.#home, { ...this.state, ...changes });
  }

  /** Keep choices in the address, without drawing again.
   * @param {Record<string, string>} changes */
  note(changes) {
    Object.assign(this.state, changes);
    // The address changes a moment before the screen is told that the user has left.
    if (location.hash.split('?')[0] !== this.#home) return;
    history.replaceState(null, '', this.address({}));
  }

  /** @param {Record<string, string>} changes */
  choose(changes) {
    this.note(changes);
    this.redraw();
  }

  /** A labelled list that stands for one choice. `value` is the first option unless the address
   * names another.
   * @param {string} name
   * @param {string} label
   * @param {[value: string, text: string][]} options */
  picker(name, label, options, onPick = () => this.redraw()) {
    const list = select(options, { 'data-choice': name });
    list.selectedIndex = Math.max(
      0,
      options.findIndex(([value]) => value === this.state[name]),
    );
    list.onchange = () => {
      this.note({ [name]: list.value });
      onPick();
    };
    return { element: field(label, list), value: list.value };
  }

  /** The path of a report made from votes.
   * @param {string} report
   * @param {Choices} [own] */
  path(report, own) {
    const { round, clustering: clustering_id, scorers } = this.inputs;
    const choices = { round, clustering_id, scorers, ...own };
    return withQuery(`/trials/${this.trial.id}/reports/${report}`, choices);
  }

  /** @param {string} match
   * @param {Choices} [own] */
  fPath(match, own) {
    const choices = { match, scorers: this.state.scorers, consensus: 'false', ...own };
    return withQuery(`/trials/${this.trial.id}/reports/f-score`, choices);
  }

  /** Each path is asked for once a visit, so that the tabs agree with each other.
   * @param {string} path */
  async get(path) {
    const { signal } = this;
    if (!this.#reports.has(path)) this.#reports.set(path, api('GET', path, undefined, { signal }));
    try {
      const report = await this.#reports.get(path);
      this.lastRound = Math.max(this.lastRound, report.last_round ?? 1);
      return report;
    } catch (error) {
      this.#reports.delete(path);
      throw error;
    }
  }

  /** A card made from one report. A report that is refused does not take the others with it,
   * unless the whole trial is hidden from the user.
   * @param {string} title
   * @param {string} path
   * @param {(report: any, easel: Easel) => Content[]} draw
   * @param {Child[]} [choices] Those that the path depends on. They stay in reach after a refusal. */
  async part(title, path, draw, choices = []) {
    /** @type {(links: Content, ...content: Content[]) => HTMLElement} */
    const card = (links, ...content) =>
      h(
        'section',
        { class: 'card stack report-part', 'aria-label': title },
        h('div', { class: 'row spread' }, h('h2', {}, title), links),
        h('div', { class: 'row report-choices' }, choices),
        ...content,
      );
    let report;
    try {
      report = await this.get(path);
    } catch (error) {
      if (!(error instanceof ApiError) || error.status === 401) throw error;
      // With `against`, what is hidden may be the other trial.
      if (error.code === 'blinded' && !path.includes('against=')) throw error;
      const afresh = h('a', { href: this.#home }, 'Start the report afresh');
      return card(null, errorNotice(error), this.address({}) !== this.#home && h('p', {}, afresh));
    }
    const round = report.last_round > 1 && h('span', { class: 'badge' }, `Round ${report.round}`);
    return card(
      h('span', { class: 'row' }, round, dataLinks(title, path)),
      warningNotices(report),
      ...draw(report, easelFor(this.trial, report)),
      provenanceDetails(report.provenance),
    );
  }
}
