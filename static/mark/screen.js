// Marking: a scorer pages through each recording, boxes its events, and says when it is done.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { outboxEvents, submit, withUnsentEdits } from '../lib/outbox.js';
import { MODES } from '../lib/trials.js';
import { ask } from '../viewer/dialogs.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { ReadingClock } from '../viewer/reading-clock.js';
import {
  actionButton,
  classControls,
  classLook,
  finishedPanel,
  instructions,
  loadTrial,
} from '../viewer/scoring.js';
import { recall, remember } from '../lib/preferences.js';
import { endOf } from '../viewer/spans.js';
import { menu } from '../viewer/toolbar.js';
import { Viewer } from '../viewer/viewer.js';
import { MarkBook, newId } from './mark-book.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Place} from '../viewer/overlay.js' */
/** @import {OwnMark} from './mark-book.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { signal } = context;
  const trial = await loadTrial(context, { marks: true });
  const book = new MarkBook(trial.id, submit);
  const load = async () => {
    const paths = [`${book.path}/recordings`, `${book.path}/annotations?mine=true`];
    const { stored, edits } = await withUnsentEdits(() =>
      Promise.all(paths.map((path) => listAll(path, { signal }))),
    );
    book.load(stored[0], stored[1], edits);
  };
  await load();
  if (book.recordings.length === 0) throw new Error('This trial has no recordings.');
  const screen = new MarkScreen(root, context, trial, book);
  screen.openNextUnread(0);

  // Another window may have changed the marks. If the server is out of reach, ours stand.
  const reload = () =>
    load().then(
      () => screen.update(),
      () => {},
    );
  outboxEvents.addEventListener('resolved', reload, { signal });
  addEventListener('focus', reload, { signal });
}

class MarkScreen {
  /** Into the book's recordings; -1 while none shows. */
  #index = -1;
  #status = h('span', { class: 'reading-status', role: 'status' });
  #progress = h('span', { class: 'reading-status' });
  #undoButton = actionButton('Undo', 'z', () => this.#undo());
  #deleteButton = actionButton('Delete', 'Delete', () => this.#delete());
  #doneButton = actionButton('Done', 'd', () => this.#finish(), { class: 'primary' });
  #reopenButton = actionButton('Reopen', null, () => this.#reopen());

  /** @param {HTMLElement} root
   * @param {ScreenContext} context
   * @param {Trial} trial
   * @param {MarkBook} book */
  constructor(root, { signal }, trial, book) {
    this.root = root;
    this.signal = signal;
    this.trial = trial;
    this.book = book;
    this.clock = new ReadingClock().watch(signal);
    this.classes = MODES[trial.mode].classes
      ? classControls(trial, (name) => this.#classify(name))
      : null;
    this.viewer = new Viewer({
      signal,
      shortcuts: this.#shortcuts(),
      onSelect: () => this.update(),
      onDraw: (place) => this.#add(place),
      onMove: (id, place) => this.#move(id, place),
      onDrawn: () => {
        this.clock.run();
        this.#saveVisit();
      },
    });
    this.picker = menu('Recording', book.recordings.map(String), (index) => this.#open(index));
    const { panel, button } = instructions(trial);
    const edits = [
      ...(this.classes?.buttons ?? []),
      this.#status,
      this.#undoButton,
      this.#deleteButton,
    ];
    this.parts = [
      h(
        'div',
        { class: 'reading-bar' },
        h('h1', {}, trial.name),
        this.picker.element,
        this.#progress,
        button,
      ),
      panel,
      this.viewer.element,
      h('div', { class: 'reading-bar below' }, edits, this.#doneButton, this.#reopenButton),
    ];
    signal.addEventListener('abort', () => this.#saveVisit());
    addEventListener('pagehide', () => this.#saveVisit(), { signal });
  }

  get #recording() {
    return this.book.recordings[this.#index];
  }

  /** The selected mark, if it may be changed. */
  get #editable() {
    return this.#recording.done ? undefined : this.book.get(this.viewer.selected);
  }

  get #visitName() {
    return `visit.${this.trial.id}.${this.#recording.id}`;
  }

  /** @returns {Shortcut[]} */
  #shortcuts() {
    return [
      ...(this.classes ? [this.classes.shortcut] : []),
      { keys: ['Drag'], help: 'Draw a box on one channel; move a box, or its left or right edge' },
      { keys: ['Alt+Drag'], help: 'Draw a box on top of another' },
      {
        keys: ['Delete', 'Backspace'],
        help: 'Delete the selected mark',
        run: () => this.#delete(),
      },
      { keys: ['z', 'Ctrl+z'], help: 'Undo', run: () => this.#undo() },
      {
        keys: ['b', 'n'],
        help: 'Previous or next mark',
        run: (next) => this.#stepMark(next ? 1 : -1),
      },
      { keys: ['d'], help: 'Done with this recording', run: () => this.#finish() },
      {
        keys: [',', '.'],
        help: 'Previous or next recording',
        run: (next) => this.#open(this.#index + (next ? 1 : -1)),
      },
    ];
  }

  /** The first recording from `from` on, and then round, that is not done; else -1.
   * @param {number} from */
  #nextUnread(from) {
    const { recordings } = this.book;
    const later = recordings.findIndex(({ done }, index) => !done && index >= from);
    return later >= 0 ? later : recordings.findIndex(({ done }) => !done);
  }

  /** @param {number} from */
  openNextUnread(from) {
    const index = this.#nextUnread(from);
    if (index >= 0) return this.#open(index);
    this.#index = -1;
    const { recordings, size } = this.book;
    const summary = `You read ${count(recordings.length, 'recording')} and made ${count(size, 'mark')}.`;
    const review = actionButton('Look back over them', null, () =>
      this.#open(Math.max(0, from - 1)),
    );
    fill(this.root, finishedPanel(this.trial, [summary], [review], this.signal));
  }

  /** @param {number} index */
  #open(index) {
    const { viewer, book } = this;
    if (!book.recordings[index]) return;
    this.#saveVisit();
    this.#index = index;
    const { id, done, duration } = this.#recording;
    const visit = recall(this.#visitName);
    const seen = done ? [{ start: 0, duration }] : visit?.seen;
    this.clock.reset(visit?.readingMs);
    if (!viewer.element.isConnected) fill(this.root, this.parts);
    viewer.open(id, { start: visit?.start, seen }).then(() => {
      const next = book.recordings[this.#nextUnread(index + 1)];
      if (next) viewer.prefetch(next.id);
    });
    this.update();
  }

  /** So that a reload comes back to the same page, and knows what has been seen. */
  #saveVisit() {
    const { recording, page, seen } = this.viewer;
    if (!this.#recording || this.#recording.done || !recording) return;
    remember(this.#visitName, {
      start: page.start,
      seen,
      readingMs: this.clock.touch(),
    });
  }

  /** Show the book's state. */
  update() {
    if (!this.#recording) return;
    const { viewer, book, trial } = this;
    const { id, done = false } = this.#recording;
    const marks = book.on(id);
    viewer.editable = !done;
    viewer.setBoxes(marks.map((mark) => ({ ...mark, ...classLook(trial, mark.class) })));

    const total = book.recordings.length;
    book.recordings.forEach((recording, i) => {
      const text = `${i + 1} of ${total}${recording.done ? ', done' : ''}`;
      const option = this.picker.select.options[i];
      if (option.text !== text) option.text = text;
    });
    this.picker.select.selectedIndex = this.#index;
    const read = book.recordings.filter((recording) => recording.done).length;
    fill(this.#progress, `${read} of ${count(total, 'recording')} done`);
    fill(this.#status, h('b', {}, count(marks.length, 'mark')), ' · ', this.#hint());

    this.classes?.update(book.get(viewer.selected)?.class, Boolean(this.#editable));
    this.#deleteButton.disabled = !this.#editable;
    this.#undoButton.disabled = done || !book.canUndo(id);
    this.#doneButton.hidden = done;
    this.#reopenButton.hidden = !done;
  }

  #hint() {
    const mark = this.book.get(this.viewer.selected);
    if (this.#recording.done) return 'This recording is done. Reopen it to change its marks.';
    if (!mark) return 'Drag along the channel that shows an event best.';
    const wanted = this.classes && !mark.class ? ': give it a class' : '';
    return `${mark.channel} at ${clockTime(mark.start, 2)}, ${lengthText(mark.duration)}${wanted}`;
  }

  /** @param {OwnMark} mark */
  #put(mark) {
    this.book.put(mark, this.viewer.display);
    this.viewer.select(mark.id);
    this.update();
  }

  /** @param {Place} place */
  #add(place) {
    const { montage } = this.viewer.settings;
    this.#put({
      id: newId(),
      recording_id: this.#recording.id,
      ...place,
      montage,
      class: null,
      note: null,
    });
  }

  /** @param {string} id
   * @param {Place} place */
  #move(id, place) {
    const mark = this.book.get(id);
    if (!mark) return;
    const montage = place.channel === mark.channel ? mark.montage : this.viewer.settings.montage;
    this.#put({ ...mark, ...place, montage });
  }

  /** @param {string} name */
  #classify(name) {
    const mark = this.#editable;
    if (!mark || mark.class === name) return;
    this.#bringIntoView(mark);
    this.#put({ ...mark, class: name });
  }

  #delete() {
    const mark = this.#editable;
    if (!mark) return;
    this.#bringIntoView(mark);
    this.book.remove(mark);
    this.update();
  }

  #undo() {
    if (this.#recording.done) return;
    const mark = this.book.undo(this.#recording.id, this.viewer.display);
    if (mark) this.#goToMark(mark);
  }

  /** No mark changes out of sight.
   * @param {OwnMark} mark */
  #bringIntoView({ start, duration }) {
    const { page } = this.viewer;
    if (start >= endOf(page) || start + duration <= page.start)
      this.viewer.reveal({ start, duration });
  }

  /** @param {OwnMark} mark */
  #goToMark(mark) {
    this.#bringIntoView(mark);
    this.viewer.select(mark.id);
    this.update();
  }

  /** From the selected mark, or else from the page's start.
   * @param {number} direction */
  #stepMark(direction) {
    const marks = this.book.on(this.#recording.id);
    const selected = marks.findIndex(({ id }) => id === this.viewer.selected);
    const earlier = marks.filter(({ start }) => start < this.viewer.page.start).length;
    const mark = marks[selected >= 0 ? selected + direction : earlier + Math.min(direction, 0)];
    if (mark) this.#goToMark(mark);
  }

  async #finish() {
    const { viewer, book } = this;
    if (this.#recording.done || !viewer.isDrawn) return;
    const { unseen } = viewer;
    const unclassified = this.classes
      ? book.on(this.#recording.id).filter((mark) => !mark.class)
      : [];
    if (unseen.length > 0 || unclassified.length > 0) {
      const seconds = unseen.reduce((sum, { duration }) => sum + duration, 0);
      const doubts = [
        unseen.length > 0 &&
          `You have not seen ${lengthText(seconds)} of it, from ${clockTime(unseen[0].start)}.`,
        unclassified.length > 0 && `It has ${count(unclassified.length, 'mark')} without a class.`,
      ];
      const content = doubts.map((text) => text && h('p', {}, text));
      const choice = await ask('Done with this recording?', content, this.signal, [
        'Show me',
        'Done anyway',
      ]);
      if (choice === 'Show me' && unseen.length > 0) viewer.goTo(Math.floor(unseen[0].start));
      else if (choice === 'Show me') this.#goToMark(unclassified[0]);
      if (choice !== 'Done anyway') return;
    }
    const readingMs = this.clock.touch();
    book.finish(this.#recording, readingMs);
    // The server keeps the latest figure, so a reopened recording must count on from this one.
    remember(this.#visitName, { readingMs });
    this.openNextUnread(this.#index + 1);
  }

  #reopen() {
    this.book.reopen(this.#recording);
    this.#saveVisit();
    this.update();
  }
}
