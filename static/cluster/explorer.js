// The clusters over the traces, with ways to step through them.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { menu } from '../viewer/toolbar.js';
import { Viewer } from '../viewer/viewer.js';
import { arrange, boxesOf } from './layout.js';

/** @import {ClusteredMark, RecordingSummary} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Clustering, ShownCluster} from './layout.js' */

/** @typedef {{cluster: ShownCluster, mark: ClusteredMark}} Selection */

/** @typedef {object} ExplorerOptions
 * @property {RecordingSummary[]} recordings At least one.
 * @property {Shortcut[]} shortcuts
 * @property {(byUser: boolean) => void} onChange Of the selection, or of the clusters under it.
 * @property {AbortSignal} signal */

/** @param {string} text
 * @param {string} label
 * @param {() => void} onclick */
export const stepButton = (text, label, onclick) =>
  h('button', { 'aria-label': label, title: label, onclick }, text);

export class Explorer {
  /** @type {ShownCluster[]} */
  #clusters = [];
  /** @type {ShownCluster | null} */
  #selected = null;
  /** Clusters with fewer scorers are hidden unless the small ones are asked for. */
  #smallBelow = 2;
  #recordingId = 0;
  #centresOnly = h('input', { type: 'checkbox', onchange: () => this.#draw() });
  #showSmall = h('input', { type: 'checkbox', checked: true, onchange: () => this.#draw() });
  #smallLabel = h('span');
  #position = h('span', { class: 'cluster-position' });
  #recordings;
  #picker;
  #viewer;
  #onChange;
  /** The selected mark. The viewer forgets it while it loads, or has no box for it.
   * @type {string | null} */
  #markId = null;

  /** @param {ExplorerOptions} options */
  constructor({ recordings, shortcuts, onChange, signal }) {
    this.#onChange = onChange;
    this.#recordings = [...recordings].sort((a, b) => a.id - b.id);
    this.#viewer = new Viewer({
      signal,
      onSelect: (id) => this.#onSelect(id),
      shortcuts: [
        { keys: ['p', 'n'], help: 'Previous or next cluster', run: (i) => this.#step(i ? 1 : -1) },
        {
          keys: [',', '.'],
          help: 'Previous or next recording',
          run: (i) => this.#turn(i ? 1 : -1),
        },
        ...shortcuts,
      ],
    });
    const names = this.#recordings.map(({ id }) => this.nameOf(id));
    this.#picker = menu('Recording', names, (index) => this.#open(this.#recordings[index].id));
    const bar = h(
      'div',
      { class: 'cluster-bar' },
      h(
        'span',
        { class: 'row' },
        stepButton('‹', 'Previous recording', () => this.#turn(-1)),
        this.#picker.element,
        stepButton('›', 'Next recording', () => this.#turn(1)),
      ),
      h(
        'span',
        { class: 'row' },
        stepButton('‹', 'Previous cluster', () => this.#step(-1)),
        this.#position,
        stepButton('›', 'Next cluster', () => this.#step(1)),
      ),
      h('label', { class: 'row' }, this.#centresOnly, 'Centres only'),
      h('label', { class: 'row' }, this.#showSmall, this.#smallLabel),
    );
    this.element = h('div', { class: 'cluster-traces' }, bar, this.#viewer.element);
  }

  /** Keeps the page in view and the selected mark, so that settings can be compared.
   * @param {Clustering} clustering
   * @param {number} minScorers */
  show(clustering, minScorers) {
    const before = this.#selected?.centre.id;
    this.#clusters = arrange(clustering);
    this.#smallBelow = Math.max(2, minScorers);
    const small = `Clusters of under ${this.#smallBelow} scorers`;
    fill(this.#smallLabel, this.#smallBelow > 2 ? small : 'Single-scorer clusters');
    const holders = this.#holding(this.#markId);
    this.#selected = holders.find(({ centre }) => centre.id === before) ?? holders[0] ?? null;
    if (this.#recordingId) return this.#draw();
    const first = this.#clusters.find(({ kept }) => kept) ?? this.#clusters.at(0);
    this.#open(first?.centre.recording_id ?? this.#recordings[0].id, first?.centre);
  }

  get clusters() {
    return this.#clusters;
  }

  get recordingId() {
    return this.#recordingId;
  }

  /** @returns {Selection | null} */
  get selection() {
    const cluster = this.#selected;
    if (!cluster) return null;
    const mark = [...cluster.members, ...cluster.shared].find(({ id }) => id === this.#markId);
    return { cluster, mark: mark ?? cluster.centre };
  }

  /** @param {number} id */
  nameOf(id) {
    return this.#recordings.find((each) => each.id === id)?.name ?? `Recording ${id}`;
  }

  /** @param {string} text */
  say(text) {
    this.#viewer.say(text);
  }

  /** Show a member of any cluster, undoing whichever toggle hides it.
   * @param {string} id */
  goToMark(id) {
    for (const cluster of this.#clusters) {
      const mark = cluster.members.find((member) => member.id === id);
      if (mark) return this.goTo(cluster, mark);
    }
  }

  get #visible() {
    const least = this.#showSmall.checked ? 1 : this.#smallBelow;
    return this.#clusters.filter(({ scorers }) => scorers >= least);
  }

  /** Several clusters hold a shared mark.
   * @param {string | null} id */
  #holding(id) {
    return this.#visible.filter((c) => [...c.members, ...c.shared].some((m) => m.id === id));
  }

  /** @param {number} id
   * @param {ClusteredMark} [focus] */
  #open(id, focus) {
    this.#recordingId = id;
    this.#picker.select.selectedIndex = this.#recordings.findIndex((each) => each.id === id);
    this.#selected = this.#markId = null;
    this.#viewer.open(id, { focus, montage: focus?.montage });
    this.#draw();
  }

  /** @param {number} direction */
  #turn(direction) {
    const next = this.#recordings[this.#picker.select.selectedIndex + direction];
    if (next) this.#open(next.id);
  }

  /** From the selected cluster or, without one, from the page in view.
   * @param {number} direction */
  #step(direction) {
    const visible = this.#visible;
    const { start } = this.#viewer.page;
    const before = visible.filter(
      ({ centre }) => (centre.recording_id - this.#recordingId || centre.start - start) < 0,
    ).length;
    const from = this.#selected ? visible.indexOf(this.#selected) : before - Number(direction > 0);
    const next = visible[from + direction];
    if (next) this.goTo(next, next.centre);
  }

  /** @param {ShownCluster} cluster
   * @param {ClusteredMark} mark */
  goTo(cluster, mark) {
    const isLoaded = this.#viewer.recording?.id === mark.recording_id;
    if (isLoaded) this.#viewer.reveal(mark, mark.montage);
    else this.#open(mark.recording_id, mark);
    if (mark !== cluster.centre) this.#centresOnly.checked = false;
    this.#selected = cluster;
    if (cluster.scorers < this.#smallBelow) this.#showSmall.checked = true;
    this.#markId = mark.id;
    this.#draw(true);
  }

  /** @param {string | null} id */
  #onSelect(id) {
    const holders = this.#holding(id);
    this.#selected = holders.find((cluster) => cluster === this.#selected) ?? holders[0] ?? null;
    this.#markId = id;
    this.#draw(true);
  }

  #draw(byUser = false) {
    const visible = this.#visible;
    if (this.#selected && !visible.includes(this.#selected)) this.#selected = null;
    const selected = this.#selected;
    const here = visible.filter(({ centre }) => centre.recording_id === this.#recordingId);
    this.#viewer.setBoxes(boxesOf(here, { centresOnly: this.#centresOnly.checked, selected }));
    fill(this.#position, `${count(here.length, 'cluster')} here`);
    this.#viewer.select(selected && this.#markId);
    this.#onChange(byUser);
  }
}
