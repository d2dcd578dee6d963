// The clusters over the traces, with ways to step through them and a list of one cluster's marks.
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { hint, swatch, table } from '../lib/page.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { menu } from '../viewer/toolbar.js';
import { Viewer } from '../viewer/viewer.js';
import { arrange, boxesOf, DROPPED_COLOUR, SHARED_COLOUR } from './layout.js';

/** @import {ClusteredMark, Clustering, RecordingSummary} from '../lib/types.js' */
/** @import {ShownCluster} from './layout.js' */

/** @param {string} text
 * @param {string} label
 * @param {() => void} onclick */
const stepButton = (text, label, onclick) =>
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
  /** The selected cluster's marks, for the screen to place. */
  details = h('section', { class: 'stack tight', 'aria-label': 'Selected cluster' });

  /** @param {RecordingSummary[]} recordings At least one.
   * @param {AbortSignal} signal */
  constructor(recordings, signal) {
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
      ],
    });
    const names = this.#recordings.map(({ id, name }) => name ?? `Recording ${id}`);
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
   * @param {Clustering} clustering */
  show(clustering) {
    const mark = this.#viewer.selected;
    this.#clusters = arrange(clustering);
    this.#smallBelow = Math.max(2, clustering.min_scorers);
    const small = `Clusters of under ${this.#smallBelow} scorers`;
    fill(this.#smallLabel, this.#smallBelow > 2 ? small : 'Single-scorer clusters');
    this.#selected = this.#holding(mark)[0] ?? null;
    if (this.#recordingId) return this.#draw();
    const first = this.#clusters.find(({ kept }) => kept) ?? this.#clusters.at(0);
    this.#open(first?.centre.recording_id ?? this.#recordings[0].id, first?.centre);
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
    this.#selected = null;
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
    if (next) this.#goTo(next, next.centre);
  }

  /** @param {ShownCluster} cluster
   * @param {ClusteredMark} mark */
  #goTo(cluster, mark) {
    const isLoaded = this.#viewer.recording?.id === mark.recording_id;
    if (isLoaded) this.#viewer.reveal(mark, mark.montage);
    else this.#open(mark.recording_id, mark);
    if (mark !== cluster.centre) this.#centresOnly.checked = false;
    this.#selected = cluster;
    this.#viewer.select(mark.id);
    this.#draw();
    this.details.scrollIntoView({ block: 'nearest' });
  }

  /** @param {string | null} id */
  #onSelect(id) {
    const holders = this.#holding(id);
    this.#selected = holders.find((cluster) => cluster === this.#selected) ?? holders[0] ?? null;
    this.#draw();
    if (this.#selected) this.details.scrollIntoView({ block: 'nearest' });
  }

  #draw() {
    const visible = this.#visible;
    if (this.#selected && !visible.includes(this.#selected)) this.#selected = null;
    const selected = this.#selected;
    const here = visible.filter(({ centre }) => centre.recording_id === this.#recordingId);
    this.#viewer.setBoxes(boxesOf(here, { centresOnly: this.#centresOnly.checked, selected }));
    fill(this.#position, `${count(here.length, 'cluster')} here`);
    fill(this.details, selected ? this.#describe(selected) : legend());
  }

  /** @param {ShownCluster} cluster */
  #describe(cluster) {
    const { number, colour, scorers, kept, centre, members, shared } = cluster;
    const marks = [...members, ...shared];
    const title = `Cluster ${number}: ${count(scorers, 'scorer')}, ${kept ? 'kept' : 'dropped'}`;
    const channel = (/** @type {ClusteredMark} */ mark) => {
      const where = `${lengthText(mark.duration)} at ${clockTime(mark.start, 2)}`;
      const onclick = () => this.#goTo(cluster, mark);
      const current = mark.id === this.#viewer.selected && 'true';
      const attributes = { class: 'link', title: where, 'aria-current': current, onclick };
      return h('button', attributes, mark.channel ?? 'No channel');
    };
    const centrality = (/** @type {ClusteredMark} */ mark) =>
      mark.centrality === null
        ? [swatch(SHARED_COLOUR), 'shared']
        : `${mark === centre ? '✕ ' : ''}${decimal(mark.centrality, 2)}`;
    return [
      h('h2', {}, swatch(colour), title),
      table('Marks', marks, [
        { title: 'Scorer', cell: (mark) => mark.scorer },
        { title: 'Channel', cell: channel },
        marks.some((mark) => mark.class) && { title: 'Class', cell: (mark) => mark.class },
        { title: 'Centrality', right: true, cell: centrality },
      ]),
    ];
  }
}

const legend = () => [
  h('p', {}, 'Click a box, or press ', h('kbd', {}, 'N'), ', to list a cluster’s marks.'),
  hint('Each kept cluster has a colour, with ✕ on its centre.'),
  hint(swatch(SHARED_COLOUR), 'A long mark that several clusters share.'),
  hint(swatch(DROPPED_COLOUR), 'A cluster dropped for too few scorers.'),
];
