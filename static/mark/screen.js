// Marking: a scorer pages through each recording, boxes its events, and says when it is done.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { withUnsentEdits } from '../lib/outbox.js';
import { loadTraining } from '../training/feedback.js';
import { Review } from '../training/review.js';
import { ReadingClock } from '../viewer/reading-clock.js';
import {
  actionButton,
  finishedPanel,
  followOtherWindows,
  instructions,
  listOnChannels,
  listRecordings,
  loadTrial,
  SHORTEST_LOOK_MS,
  submitterFor,
} from '../viewer/scoring.js';
import { union } from '../viewer/spans.js';
import { menu } from '../viewer/toolbar.js';
import { Viewer } from '../viewer/viewer.js';
import { askDespite } from './doubts.js';
import { MarkEditor } from './editor.js';
import { MarkBook } from './mark-book.js';
import { Visits } from './visits.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {RecordingFeedback} from '../training/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { signal } = context;
  const trial = await loadTrial(context, { marks: true });
  const book = new MarkBook(trial.id, submitterFor(trial), trial.recordings_version);
  const visits = new Visits(trial.id);
  const load = async () => {
    await visits.reload();
    const { stored, edits } = await withUnsentEdits(() =>
      Promise.all([
        listRecordings(trial, signal),
        listOnChannels(trial, `${book.path}/annotations?mine=true`, signal),
        trial.gold_id ? loadTraining(trial, signal) : null,
      ]),
    );
    const [recordings, marks, training] = stored;
    // A trainee meets a recording afresh, without the marks of earlier attempts.
    const final = new Set(training?.final_marks);
    const current = marks.filter(({ id }) => !final.has(id));
    book.load(recordings, current, edits);
    if (training) book.loadAttempts(training);
  };
  await load();
  if (book.recordings.length === 0) throw new Error('This trial has no recordings.');
  const screen = new MarkScreen(root, context, trial, book, visits);
  screen.resume();
  followOtherWindows(
    { load, apply: (edit) => book.apply(edit), show: () => screen.catchUp() },
    signal,
  );
}

class MarkScreen {
  /** Into the book's recordings; -1 while none shows. */
  #index = -1;
  /** From a Done until the next recording has been seen or another key is pressed. Meanwhile a
   * second Done is a slip. */
  #justFinished = false;
  #progress = h('span', { class: 'reading-status' });
  #doneButton = actionButton('Done', 'd', () => this.#finish(), { class: 'primary' });
  #reopenButton = actionButton('Reopen', null, () => this.#reopen());

  /** @param {HTMLElement} root
   * @param {ScreenContext} context
   * @param {Trial} trial
   * @param {MarkBook} book
   * @param {Visits} visits */
  constructor(root, { signal }, trial, book, visits) {
    this.root = root;
    this.signal = signal;
    this.trial = trial;
    this.book = book;
    this.visits = visits;
    this.clock = new ReadingClock().watch(signal);
    /** @type {MarkEditor} */
    this.editor = new MarkEditor(this);
    /** @type {Review | null} */
    this.review = trial.gold_id ? new Review(this) : null;
    /** @type {Viewer} */
    this.viewer = new Viewer({
      signal,
      limits: trial.display_limits,
      newestVersion: trial.recordings_version,
      shortcuts: [
        ...this.editor.shortcuts,
        ...(this.review?.shortcuts ?? []),
        { keys: ['d'], help: 'Done with this recording', run: () => this.#finish() },
        {
          keys: [',', '.'],
          help: 'Previous or next recording',
          run: (next) => this.#open(this.#index + (next ? 1 : -1)),
        },
      ],
      onSelect: (id) => (this.review?.hasBoxes ? this.review.select(id) : this.editor.update()),
      onDraw: (place) => this.editor.add(place),
      onMove: (id, place) => this.editor.move(id, place),
      onDrawn: () => {
        this.clock.run();
        this.editor.followPage();
        if (this.#justFinished) setTimeout(() => (this.#justFinished = false), SHORTEST_LOOK_MS);
        this.#saveVisit();
      },
    });
    this.picker = menu('Recording', book.recordings.map(String), (index) => this.#open(index));
    const { panel, button } = instructions(trial);
    const heading = h('h1', {}, trial.name);
    const endings = [this.#doneButton, this.#reopenButton];
    const controls = h('div', { class: 'answer-row' }, this.editor.controls, endings);
    this.parts = [
      h('div', { class: 'reading-bar' }, heading, this.picker.element, this.#progress, button),
      panel,
      this.viewer.element,
      h('div', { class: 'reading-bar below stacked' }, controls, this.review?.element),
    ];
    addEventListener('keydown', ({ key }) => (this.#justFinished &&= /^d$/i.test(key)), { signal });
    signal.addEventListener('abort', () => this.#saveVisit());
    addEventListener('pagehide', () => this.#saveVisit(), { signal });
  }

  get recording() {
    return this.book.recordings[this.#index];
  }

  /** Go to where the scorer left off. */
  resume() {
    const { latest } = this.visits;
    for (const { id, done } of this.book.recordings) if (done) this.visits.tidy(id);
    this.#openNextUnread(this.book.recordings.findIndex(({ id }) => id === latest));
  }

  /** Show what other windows have seen and marked. */
  catchUp() {
    if (!this.recording || this.review?.isOpen) return;
    if (this.review && this.recording.done) return this.#open(this.#index);
    const { seen = [], readingMs = 0 } = this.visits.of(this.recording);
    // News of a Done can come before news of the pages that it left unseen.
    if (!this.recording.done) this.viewer.seen = union([...this.viewer.seen, ...seen]);
    this.clock.raise(readingMs);
    this.update();
  }

  /** Show the book's state. */
  update() {
    if (!this.recording) return;
    const { recordings } = this.book;
    if (!this.review?.hasBoxes) this.editor.update();
    recordings.forEach(({ id, done }, i) => {
      const state = done ? ', done' : this.book.attemptsAt(id) > 0 ? ', again' : '';
      const text = `${i + 1} of ${recordings.length}${state}`;
      const { select } = this.picker;
      const option = select.options[i] ?? select.appendChild(h('option'));
      if (option.text !== text) option.text = text;
    });
    this.picker.select.selectedIndex = this.#index;
    const read = recordings.filter(({ done }) => done).length;
    fill(this.#progress, `${read} of ${count(recordings.length, 'recording')} done`);
    this.#doneButton.hidden = Boolean(this.recording.done);
    this.#reopenButton.hidden = !this.recording.done;
  }

  /** The first recording from `from` on, and then round, that is not done; else -1.
   * @param {number} from */
  #nextUnread(from) {
    const { recordings } = this.book;
    const later = recordings.findIndex(({ done }, index) => !done && index >= from);
    return later >= 0 ? later : recordings.findIndex(({ done }) => !done);
  }

  /** @param {number} from */
  #openNextUnread(from) {
    const awaiting = this.book.recordings.findIndex((other) => this.book.awaitsFeedback(other));
    const index = awaiting >= 0 ? awaiting : this.#nextUnread(from);
    if (index >= 0) return this.#open(index);
    this.#index = -1;
    const { recordings, size } = this.book;
    const marks = this.review ? '' : ` and made ${count(size, 'mark')}`;
    const summary = `You read ${count(recordings.length, 'recording')}${marks}.`;
    const review = actionButton('Look back over them', null, () =>
      this.#open(Math.max(0, from - 1)),
    );
    fill(this.root, finishedPanel(this.trial, [summary], [review], this.signal));
  }

  /** @param {number} index */
  #open(index) {
    const { viewer, book } = this;
    if (!book.recordings[index]) return;
    this.editor.settle();
    this.#saveVisit();
    this.review?.close();
    this.#index = index;
    const { start, seen, readingMs } = this.visits.of(this.recording);
    this.clock.reset(readingMs);
    if (!viewer.element.isConnected) fill(this.root, this.parts);
    viewer.open(this.recording.id, { start, seen }).then(() => {
      const next = book.recordings[this.#nextUnread(index + 1)];
      if (next) viewer.prefetch(next.id);
    });
    if (this.recording.done) this.review?.open(this.recording.id);
    this.update();
  }

  /** The panel's events are in view, so the attempt is over.
   * @param {number} recordingId
   * @param {RecordingFeedback} feedback */
  onFeedback(recordingId, { attempt, returns }) {
    this.book.endAttempt(recordingId, attempt, returns);
    this.visits.finish(recordingId, null);
    this.update();
  }

  goOn() {
    this.#openNextUnread(this.#index + 1);
  }

  #saveVisit() {
    const { recording, page, seen } = this.viewer;
    if (!this.recording || this.recording.done || !recording || this.review?.isOpen) return;
    const visit = { start: page.start, seen, readingMs: this.clock.touch() };
    this.visits.save(recording.id, visit, this.clock.takeUse());
  }

  async #finish() {
    const { viewer, book, editor } = this;
    editor.settle();
    if (this.recording.done || this.review?.isOpen) return;
    if (!viewer.isDrawn || this.#justFinished) return;
    const { unseen } = viewer;
    const unclassified = book.on(this.recording.id).filter((mark) => editor.classes && !mark.class);
    if (unseen.length > 0 || unclassified.length > 0) {
      const choice = await askDespite(unseen, unclassified.length, this.signal);
      if (choice === 'Show me' && unseen.length > 0) viewer.goTo(Math.floor(unseen[0].start));
      else if (choice === 'Show me') editor.goTo(unclassified[0]);
      if (choice !== 'Done anyway') return;
    }
    book.finish(this.recording, this.clock.touch());
    this.visits.finish(this.recording.id, unseen.length > 0 ? viewer.seen : null);
    if (this.review) {
      this.review.open(this.recording.id);
      return this.update();
    }
    this.#justFinished = true;
    this.goOn();
  }

  #reopen() {
    this.book.reopen(this.recording);
    this.#saveVisit();
    this.update();
  }
}
