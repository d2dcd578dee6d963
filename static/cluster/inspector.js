// The selected cluster: its marks, those that overlap them, two waveforms overlaid, and corrections.
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { errorNotice } from '../lib/forms.js';
import { hint, swatch, table } from '../lib/page.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { DROPPED_COLOUR, fateOf, meet, neighboursOf, SHARED_COLOUR } from './layout.js';
import { overlayOf } from './waveforms.js';

/** @import {ClusteredMark} from '../lib/types.js' */
/** @import {Explorer, Selection} from './explorer.js' */
/** @import {ShownCluster} from './layout.js' */
/** @import {Action, Comparison, Edit, Version} from './types.js' */

/** @typedef {object} InspectorOptions
 * @property {Explorer} explorer
 * @property {boolean} admin
 * @property {(edit: Edit) => Promise<boolean>} correct Gives whether it was taken.
 * @property {AbortSignal} signal */

/** The corrections, with their keys. An excluded cluster offers only to be included again.
 * @type {{action: Action, name: string, key: string, help: string}[]} */
export const CORRECTIONS = [
  { action: 'merge', name: 'Merge', key: 'u', help: 'Merge with the ticked clusters' },
  {
    action: 'split',
    name: 'Split',
    key: 't',
    help: 'Split off the ticked marks, or the selected one',
  },
  { action: 'recentre', name: 'Re-centre', key: 'r', help: 'Make the selected mark the centre' },
  {
    action: 'exclude',
    name: 'Exclude',
    key: 'e',
    help: 'Exclude the cluster, or include it again',
  },
];

/** As many as the server compares at once. */
const MOST_COMPARED = 1000;
/** Stepping quickly through clusters asks nothing of the server. */
const SETTLE_MS = 80;

/** @param {ShownCluster} cluster */
const titleOf = (cluster) =>
  `Cluster ${cluster.number}: ${count(cluster.scorers, 'scorer')}, ${fateOf(cluster)}`;

const legend = () => [
  h('p', {}, 'Click a box, or press ', h('kbd', {}, 'N'), ', to list a cluster’s marks.'),
  hint('Each kept cluster has a colour, with ✕ on its centre.'),
  hint(swatch(SHARED_COLOUR), 'A long mark that several clusters share.'),
  hint(swatch(DROPPED_COLOUR), 'A cluster dropped for too few scorers, or excluded.'),
];

export class Inspector {
  element = h('section', { class: 'stack tight', 'aria-label': 'Selected cluster' });
  /** Null while the clusters on screen are about to be replaced.
   * @type {Version | null} */
  version = null;
  #options;
  #reason = h('input', {
    'aria-label': 'Reason',
    placeholder: 'Reason (optional)',
    maxlength: 500,
  });
  #overlay = h('div', { class: 'cluster-overlay', role: 'group', 'aria-label': 'Overlay' });
  #refusal = h('div', { role: 'status' });
  /** Members to split off, and the centres of clusters to merge with.
   * @type {Set<string>} */
  #ticked = new Set();
  /** What the selected mark is overlaid with. @type {string | undefined} */
  #partner;
  /** @type {string | undefined} */
  #centreId;
  /** Each listed mark, with the cell for its correlation.
   * @type {Map<string, {mark: ClusteredMark, cell: HTMLElement}>} */
  #listed = new Map();
  /** Ends the requests of a listing that has been replaced. */
  #listing = new AbortController();

  /** @param {InspectorOptions} options */
  constructor(options) {
    this.#options = options;
    options.signal.addEventListener('abort', () => this.#listing.abort());
    // Gives the keys back to the screen.
    this.#reason.onkeydown = ({ key }) => key === 'Enter' && this.#reason.blur();
  }

  /** For the cluster just selected.
   * @param {{ticked: string[], partner?: string}} suggestion */
  suggest({ ticked, partner }) {
    this.#ticked = new Set(ticked);
    this.#partner = partner;
    this.show();
  }

  show() {
    const { explorer, admin } = this.#options;
    const { selection } = explorer;
    const hadFocus = this.element.contains(document.activeElement);
    this.#listing.abort();
    this.#listing = new AbortController();
    this.#listed.clear();
    fill(this.#overlay);
    fill(this.#refusal);
    if (selection?.cluster.centre.id !== this.#centreId) {
      this.#ticked.clear();
      this.#partner = undefined;
      this.#reason.value = '';
    }
    this.#centreId = selection?.cluster.centre.id;
    if (!selection) return fill(this.element, legend());
    const { cluster } = selection;
    fill(
      this.element,
      h('h2', {}, swatch(cluster.colour), titleOf(cluster)),
      admin && this.#buttons(cluster),
      this.#refusal,
      this.#overlay,
      this.#table('Marks', cluster, [...cluster.members, ...cluster.shared], selection),
      this.#neighbours(selection),
      hint(
        'Correlations are with the selected mark, in brackets if they barely overlap. Click one to overlay the two waveforms.',
      ),
    );
    const current = this.element.querySelector('[aria-current]');
    if (hadFocus && current instanceof HTMLElement) current.focus({ preventScroll: true });
    this.#compare(selection.mark);
  }

  /** @param {Action} action */
  async correct(action) {
    const { explorer, admin, correct } = this.#options;
    const { selection } = explorer;
    if (!admin || !selection) return;
    const edit = this.#editFor(action, selection);
    if (typeof edit === 'string') return fill(this.#refusal, h('p', { class: 'notice' }, edit));
    const isTaken = await correct({ ...edit, reason: this.#reason.value.trim() || null });
    // The user may have gone on to another cluster meanwhile, whose ticks and reason must stay.
    if (!isTaken || explorer.selection?.mark.id !== selection.mark.id) return;
    this.#reason.value = '';
    if (this.#ticked.size > 0) this.suggest({ ticked: [] });
  }

  /** The edit, or what must be done first.
   * @param {Action} action
   * @param {Selection} selection
   * @returns {Edit | string} */
  #editFor(action, { cluster, mark }) {
    const { centre, members, excluded } = cluster;
    if (this.version?.id === null && !this.version.parent_id)
      return 'Save the clustering first. Corrections then make a new version of it.';
    if (action === 'exclude') return { action: excluded ? 'include' : action, marks: [centre.id] };
    if (excluded) return 'Include the cluster again first.';
    const ticked = (/** @type {ClusteredMark[]} */ marks) =>
      marks.map(({ id }) => id).filter((id) => this.#ticked.has(id));
    if (action === 'merge') {
      const others = ticked(
        neighboursOf(this.#options.explorer.clusters, cluster).map((other) => other.centre),
      );
      return others.length
        ? { action, marks: [centre.id, ...others] }
        : 'Tick the nearby clusters to merge it with.';
    }
    const selected = mark !== centre && members.includes(mark) ? [mark.id] : [];
    if (action === 'recentre')
      return selected.length
        ? { action, marks: selected }
        : 'Select the member that is to be the centre, by its box or its channel.';
    const leaving = ticked(members).length ? ticked(members) : selected;
    return leaving.length && leaving.length < members.length
      ? { action, marks: leaving }
      : 'Tick the marks to split off, and leave at least one.';
  }

  /** @param {ShownCluster} cluster */
  #buttons({ excluded }) {
    const offered = CORRECTIONS.filter(({ action }) => !excluded || action === 'exclude');
    const buttons = offered.map(({ action, name, key, help }) =>
      h(
        'button',
        {
          title: `${help} (${key.toUpperCase()})`,
          'aria-keyshortcuts': key,
          onclick: () => this.correct(action),
        },
        excluded ? 'Include again' : name,
      ),
    );
    return h('div', { class: 'cluster-corrections' }, this.#reason, buttons);
  }

  /** @param {string} id
   * @param {string} label */
  #tick(id, label) {
    const onchange = () => (box.checked ? this.#ticked.add(id) : this.#ticked.delete(id));
    const box = h('input', {
      type: 'checkbox',
      checked: this.#ticked.has(id),
      'aria-label': label,
      onchange,
    });
    return box;
  }

  /** The clusters nearby, each with those of its marks that overlap the selected one.
   * @param {Selection} selection */
  #neighbours(selection) {
    const { explorer, admin } = this.#options;
    const others = neighboursOf(explorer.clusters, selection.cluster);
    const parts = others.flatMap((other) => {
      const marks = [...other.members, ...other.shared].filter(
        (mark) =>
          !this.#listed.has(mark.id) && (mark === other.centre || meet(mark, selection.mark)),
      );
      const tick =
        admin &&
        !other.excluded &&
        this.#tick(other.centre.id, `Merge with cluster ${other.number}`);
      return [
        h('label', { class: 'cluster-neighbour' }, tick, swatch(other.colour), titleOf(other)),
        this.#table(`Overlapping, in cluster ${other.number}`, other, marks, selection),
      ];
    });
    return others.length > 0 && h('div', { class: 'stack tight' }, h('h3', {}, 'Nearby'), parts);
  }

  /** @param {string} name
   * @param {ShownCluster} cluster
   * @param {ClusteredMark[]} marks
   * @param {Selection} selection */
  #table(name, cluster, marks, selection) {
    const { explorer, admin } = this.#options;
    const splits = admin && cluster === selection.cluster && cluster.members.length > 1;
    for (const mark of marks) this.#listed.set(mark.id, { mark, cell: h('span') });
    const scorer = (/** @type {ClusteredMark} */ mark) => [
      splits &&
        mark.centrality !== null &&
        this.#tick(mark.id, `Split off ${mark.scorer} on ${mark.channel ?? 'no channel'}`),
      mark.scorer,
    ];
    const channel = (/** @type {ClusteredMark} */ mark) => {
      const title = `${lengthText(mark.duration)} at ${clockTime(mark.start, 2)}`;
      const onclick = () => explorer.goTo(cluster, mark);
      const current = mark === selection.mark && 'true';
      return h(
        'button',
        { class: 'link', title, 'aria-current': current, onclick },
        mark.channel ?? 'No channel',
      );
    };
    const centrality = (/** @type {ClusteredMark} */ mark) =>
      mark.centrality === null
        ? [swatch(SHARED_COLOUR), 'shared']
        : `${mark === cluster.centre ? '✕ ' : ''}${decimal(mark.centrality, 2)}`;
    return table(name, marks, [
      { title: 'Scorer', cell: scorer },
      { title: 'Channel', cell: channel },
      marks.some((mark) => mark.class) && {
        title: 'Class',
        cell: (mark) => h('span', { class: 'clipped', title: mark.class }, mark.class),
      },
      {
        title: h('abbr', { title: 'Correlation' }, 'Corr.'),
        right: true,
        cell: ({ id }) => this.#listed.get(id)?.cell,
      },
      { title: 'Centrality', right: true, cell: centrality },
    ]);
  }

  /** @param {ClusteredMark[]} marks
   * @param {boolean} waveforms
   * @returns {Promise<Comparison[] | null>} Null after a failure, or if it is no longer wanted. */
  async #ask(marks, waveforms) {
    const { version } = this;
    const { signal } = this.#listing;
    if (!waveforms) await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
    if (!version || signal.aborted) return null;
    const { method, delta, omega, polarity } = version;
    const place = {
      clustering_id: version.id ?? version.parent_id,
      recording_id: marks[0].recording_id,
    };
    const body = {
      method,
      delta,
      omega,
      polarity,
      ...place,
      marks: marks.map(({ id }) => id),
      waveforms,
    };
    try {
      const answer = await api('POST', `/trials/${version.trial_id}/comparisons`, body, { signal });
      return signal.aborted ? null : answer.marks;
    } catch (error) {
      if (!signal.aborted) fill(this.#overlay, errorNotice(error));
      return null;
    }
  }

  /** Fill in the correlations that the method goes by.
   * @param {ClusteredMark} own */
  async #compare(own) {
    const rows = [...this.#listed.values()]
      .filter(({ mark }) => mark !== own)
      .slice(0, MOST_COMPARED - 1);
    this.#overlay.hidden = rows.length === 0;
    if (rows.length === 0) return;
    const partner = rows.find(({ mark }) => mark.id === this.#partner) ?? rows[0];
    const compared = await this.#ask([own, ...rows.map(({ mark }) => mark)], false);
    if (!compared) return;
    rows.forEach(({ mark, cell }, i) => {
      const value =
        compared[i + 1][this.version?.method === 'padded' ? 'padded_correlation' : 'correlation'];
      // Over a few samples, any two waveforms correlate.
      const isSlight = compared[i + 1].overlap < (this.version?.omega ?? 0);
      const number = value === null ? null : decimal(value, 2);
      const text = number === null ? 'n/a' : isSlight ? `(${number})` : number;
      const label = `${text}: overlay ${mark.scorer} on ${mark.channel ?? 'no channel'}`;
      const onclick = () =>
        this.#showOverlay(own, mark).then(() => this.#overlay.scrollIntoView({ block: 'nearest' }));
      fill(cell, h('button', { class: 'link', 'aria-label': label, onclick }, text));
    });
    await this.#showOverlay(own, partner.mark);
  }

  /** @param {ClusteredMark} own
   * @param {ClusteredMark} other */
  async #showOverlay(own, other) {
    this.#partner = other.id;
    const compared = await this.#ask([own, other], true);
    if (compared && this.#partner === other.id)
      fill(this.#overlay, overlayOf([own, other], compared));
  }
}
