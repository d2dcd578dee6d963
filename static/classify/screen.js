// Classifying: a scorer gives a class to each item, a boxed event or a whole recording, with one key.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { recall, remember } from '../lib/preferences.js';
import { MODES, progressBar } from '../lib/trials.js';
import { coachFor } from '../training/coach.js';
import { bindShortcuts } from '../viewer/keys.js';
import { ReadingClock } from '../viewer/reading-clock.js';
import { RemarkField } from '../viewer/remark-field.js';
import {
  actionButton,
  classControls,
  finishedPanel,
  instructions,
  loadTrial,
  SHORTEST_LOOK_MS,
  submitterFor,
} from '../viewer/scoring.js';
import { Viewer } from '../viewer/viewer.js';
import { isGiven } from './answers.js';
import { earlierPanel, endedPanel, showEarlier } from './earlier.js';
import { followLineup, loadLineup, placeNameOf } from './following.js';
import { Lineup } from './lineup.js';
import {
  aboutItem,
  boxesOf,
  lastAnswer,
  passagePanel,
  placeOf,
  workSummary,
} from './presentation.js';
import { Questions } from './questions.js';

/** @import {Item, ScreenContext, Trial} from '../lib/types.js' */
/** @import {Coach} from '../training/coach.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Answer} from './answers.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { signal } = context;
  const trial = await loadTrial(context, { marks: false });
  const lineup = new Lineup(trial, submitterFor(trial));
  await loadLineup(trial, lineup, signal);
  if (lineup.items.length === 0) throw new Error('This trial has nothing to classify.');
  if (lineup.items[0].frozen) return fill(root, endedPanel(trial, lineup.items[0]));
  const coach = await coachFor(trial, lineup, signal);
  const screen = new ClassifyScreen(root, context, trial, lineup, coach);
  screen.resume();
  followLineup(trial, lineup, () => screen.catchUp(), signal);
}

/** The root has data-item, the id of the item in view, once that can be answered. */
class ClassifyScreen {
  /** @type {Item | undefined} */
  #shown;
  #wasAnswered = false;
  #isPastPractice = false;
  /** Where this window was when it last saved its place. */
  #savedPlace = '';
  /** Set from the moment that the item is drawn.
   * @type {ReturnType<typeof setTimeout> | undefined} */
  #looking;
  #about = h('span', { class: 'reading-status' });
  #progress = h('span');
  #last = h('span', { class: 'reading-status', role: 'status' });
  #unreadableButton = actionButton('Cannot read', 'x', () => this.#cannotRead());
  #earlier = earlierPanel();
  #reasonButton = actionButton('Reason', 'j', () => this.#explain());
  #flagButton = actionButton('Flag', 'a', () => this.#flag());
  #undoButton = actionButton('Undo', 'z', () => this.#step('undo'));
  #backButton = actionButton('Back', 'b', () => this.#step('back'));
  #skipButton = actionButton('Skip', 'n', () => this.#step('skip'));

  /** @param {HTMLElement} root
   * @param {ScreenContext} context
   * @param {Trial} trial
   * @param {Lineup} lineup
   * @param {Coach | null} coach Of a training trial, where answers are final. */
  constructor(root, { signal }, trial, lineup, coach) {
    this.root = root;
    this.signal = signal;
    this.trial = trial;
    this.lineup = lineup;
    this.coach = coach;
    if (coach) coach.onMove = () => this.#showCurrent();
    this.#undoButton.hidden = this.#reasonButton.hidden = Boolean(coach);
    this.placeName = placeNameOf(trial);
    this.clock = new ReadingClock().watch(signal);
    this.classes = classControls(trial, (name) => this.#choose(name));
    this.reason = new RemarkField('Reason for the flag', signal);
    this.questions = new Questions(trial, {
      finish: (answer) => this.#answer(answer),
      changed: () => this.#update(),
    });
    /** These also work while no item shows.
     * @type {Shortcut[]} */
    this.waysBack = [
      { keys: ['z', 'Ctrl+z'], help: 'Take the last answer back', run: () => this.#step('undo') },
      { keys: ['b', 'Backspace'], help: 'Back to the item before', run: () => this.#step('back') },
    ];
    if (coach) this.waysBack.shift();
    this.questions.bindKeys(signal);
    this.viewer = new Viewer({
      signal,
      limits: trial.display_limits,
      newestVersion: trial.recordings_version,
      shortcuts: this.#shortcuts(),
      onSelect: (id) => this.#goTo(lineup.run.find((item) => String(item.id) === id)),
      onDrawn: () => this.#onDrawn(),
    });
    const { panel, button } = instructions(trial);
    const heading = h('h1', {}, trial.name);
    this.answerRow = h(
      'div',
      { class: 'answer-row' },
      this.classes.buttons,
      [
        this.#unreadableButton,
        this.reason.element,
        this.#last,
        this.#reasonButton,
        this.#flagButton,
      ],
      [this.#undoButton, this.#backButton, this.#skipButton],
    );
    const rows = [
      this.answerRow,
      this.questions.areAsked && this.questions.element,
      coach?.element,
    ];
    this.parts = [
      h('div', { class: 'reading-bar' }, heading, this.#about, this.#progress, button),
      panel,
      lineup.items[0].round > 1
        ? h('div', { class: 'with-earlier' }, this.viewer.element, this.#earlier)
        : this.viewer.element,
      h('div', { class: 'reading-bar below stacked' }, rows),
    ];
    signal.addEventListener('abort', () => this.#savePlace());
    addEventListener('pagehide', () => this.#savePlace(), { signal });
  }

  /** @returns {Shortcut[]} */
  #shortcuts() {
    const { lineup } = this;
    /** @type {Shortcut} */
    const alongRun = {
      keys: [',', '.'],
      help: 'Previous or next box on this recording',
      run: (next) => {
        const index = lineup.run.findIndex((item) => item === lineup.current);
        this.#goTo(lineup.run[index + (next ? 1 : -1)]);
      },
    };
    return [
      this.classes.shortcut,
      ...(this.coach?.shortcuts ?? []),
      ...this.questions.shortcuts,
      { keys: ['x'], help: 'Cannot read: leave without a class', run: () => this.#cannotRead() },
      { keys: ['a'], help: 'Flag for the administrator, with a reason', run: () => this.#flag() },
      ...(this.coach
        ? []
        : [{ keys: ['j'], help: 'Give a reason, before the class', run: () => this.#explain() }]),
      ...this.waysBack,
      { keys: ['n'], help: 'Skip: it comes back at the end', run: () => this.#step('skip') },
      ...(lineup.hasRuns ? [alongRun] : []),
      {
        keys: ['c'],
        help: 'Centre the item again, in the montage that it was marked in',
        run: () => this.#centre(),
      },
    ];
  }

  /** Go to where the scorer left off. */
  resume() {
    const place = recall(this.placeName) ?? {};
    this.lineup.resume(place);
    this.coach?.resume();
    this.#showCurrent(this.lineup.current?.id === place.item ? place.start : 0);
  }

  /** Show what another window has answered, and move on if that is the item in view. */
  catchUp() {
    const { lineup } = this;
    const item = this.#shown;
    lineup.merge(recall(this.placeName) ?? {});
    if (item && !lineup.items.includes(item)) {
      this.questions.cancel();
      return this.#showCurrent();
    }
    if (item) this.clock.raise(lineup.timeOn(item));
    if (!item) {
      const { current } = lineup;
      if (!current || isGiven(current)) lineup.resume({});
      return lineup.current === current ? undefined : this.#showCurrent();
    }
    const isBusy = this.questions.draft || this.reason.isOpen;
    if (!isGiven(item) || this.#wasAnswered || isBusy) return this.#update();
    lineup.goTo(lineup.upcoming);
    this.#showCurrent();
  }

  /** @param {number} [start] Of the first page of a whole recording. */
  #showCurrent(start) {
    const { lineup, viewer } = this;
    this.reason.close();
    this.#noteReading();
    clearTimeout(this.#looking);
    this.#looking = this.#shown = undefined;
    delete this.root.dataset.item;
    const item = lineup.current;
    if (item?.practice) this.#isPastPractice = false;
    this.#savePlace();
    if (!item) return this.#showFinished();
    const endsPractice = lineup.items[0].practice && lineup.progress(false).done === 0;
    if (!item.practice && endsPractice && !this.#isPastPractice) return this.#showPassage(item);

    this.#shown = item;
    this.#wasAnswered = isGiven(item);
    this.clock.reset(lineup.timeOn(item));
    if (!viewer.element.isConnected) fill(this.root, this.parts);
    const opening = { start, focus: placeOf(item), montage: item.montage };
    viewer.open(item.recording_id, opening).then(() => this.#prefetch(lineup.upcoming));
    this.#update();
  }

  /** @param {Item | undefined} item */
  #prefetch(item) {
    if (item) this.viewer.prefetch(item.recording_id, placeOf(item));
  }

  #onDrawn() {
    const item = this.#shown;
    if (!item) return;
    this.clock.run();
    this.#looking ??= setTimeout(() => (this.root.dataset.item = `${item.id}`), SHORTEST_LOOK_MS);
    if (!placeOf(item)) this.#savePlace();
  }

  get #hasBeenSeen() {
    return 'item' in this.root.dataset;
  }

  get #isFinal() {
    return Boolean(this.coach && this.#shown && isGiven(this.#shown));
  }

  #update() {
    const { lineup, trial } = this;
    const item = this.#shown;
    if (!item) return;
    const { draft } = this.questions;
    this.viewer.setBoxes(boxesOf(trial, lineup.run, item, draft ?? item));
    fill(this.#about, aboutItem(lineup, item));
    this.#about.title = this.#about.textContent ?? '';
    fill(this.#progress, progressBar(lineup.progress(item.practice), trial.mode));
    fill(this.#last, lastAnswer(lineup));
    this.classes.update(item.class, true);
    this.#unreadableButton.ariaPressed = String(item.cannot_read);
    if (item.earlier) showEarlier(this.#earlier, trial, item);
    this.#reasonButton.ariaPressed = String(Boolean(item.reason));
    this.#flagButton.ariaPressed = String(item.flag !== null);
    this.#undoButton.disabled = !lineup.lastAnswered;
    this.#backButton.disabled = lineup.position === 0;
    this.answerRow.classList.toggle('is-away', draft !== null || this.#isFinal);
    this.questions.element.classList.toggle('is-away', draft === null);
    this.coach?.show(item);
  }

  #waysBackButtons() {
    return [
      !this.coach &&
        this.lineup.lastAnswered &&
        actionButton('Undo', 'z', () => this.#step('undo')),
      actionButton('Back', 'b', () => this.#step('back')),
    ];
  }

  /** @param {Item} first */
  #showPassage(first) {
    const begin = () => {
      this.#isPastPractice = true;
      this.#showCurrent();
    };
    const start = actionButton('Start', 'Enter', begin, { class: 'primary' });
    const items = count(this.lineup.progress(false).total, MODES[this.trial.mode].unit);
    this.#showPanel(passagePanel(items, [...this.#waysBackButtons(), start]));
    start.focus();
    this.#prefetch(first);
  }

  #showFinished() {
    const lines = [workSummary(this.trial, this.lineup), ...lastAnswer(this.lineup)];
    this.#showPanel(finishedPanel(this.trial, lines, this.#waysBackButtons(), this.signal));
  }

  /** @param {HTMLElement} panel */
  #showPanel(panel) {
    fill(this.root, panel);
    bindShortcuts(this.waysBack, panel, this.signal);
  }

  #noteReading() {
    if (!this.#shown) return;
    this.lineup.setTimeOn(this.#shown, this.clock.touch());
    if (this.viewer.tools.icaUsed) this.lineup.noteSplit(this.#shown);
  }

  /** A window that has only stood open writes nothing, as another may have gone further. */
  #savePlace() {
    this.#noteReading();
    const { bookmark } = this.lineup;
    const isPaged = this.#shown && !placeOf(this.#shown) && this.viewer.recording;
    const start = isPaged ? this.viewer.page.start : undefined;
    const place = `${this.lineup.current?.id} ${start} ${this.viewer.tools.icaUsed}`;
    if (!this.clock.takeUse() && place === this.#savedPlace) return;
    this.#savedPlace = place;
    remember(this.placeName, bookmark && { ...bookmark, start });
  }

  /** @param {string} name */
  #choose(name) {
    if (!this.#shown || !this.#hasBeenSeen || this.questions.draft || this.#isFinal) return;
    this.reason.close();
    if (this.questions.areAsked) this.questions.ask(name, this.#shown);
    else this.#answer({ class: name });
  }

  #cannotRead() {
    this.questions.cancel();
    if (this.#hasBeenSeen && !this.#isFinal) this.#answer({ cannot_read: true });
  }

  /** @param {Partial<Answer>} answer */
  #answer(answer) {
    const { settings, display } = this.viewer;
    this.#noteReading();
    this.lineup.answer(answer, { montage: settings.montage, display });
    if (!this.coach) return this.#showCurrent();
    this.#wasAnswered = true;
    this.lineup.goTo(this.#shown);
    this.#update();
  }

  #flag() {
    const item = this.#shown;
    if (!item || this.#isFinal) return;
    this.#type('Reason for the flag', item.flag, (text) => this.lineup.flag(item, text));
  }

  #explain() {
    const item = this.#shown;
    if (!item) return;
    this.#type('Reason for your answer', item.reason, (text) => {
      this.#noteReading();
      this.lineup.explain(item, text);
    });
  }

  /** @param {string} label
   * @param {string | null} text
   * @param {(text: string | null) => void} save */
  #type(label, text, save) {
    this.questions.cancel();
    this.reason.close();
    Object.assign(this.reason.element, { ariaLabel: label, placeholder: `${label}, then Enter` });
    this.reason.open(text, (typed) => {
      save(typed);
      this.#update();
    });
  }

  /** An item is not left with half an answer: a step back then leads to the choice of class.
   * @param {'undo' | 'back' | 'skip'} step */
  #step(step) {
    if (this.questions.draft) return step === 'skip' ? undefined : this.questions.cancel();
    if (step === 'undo' && !this.lineup.lastAnswered) return;
    this.#noteReading();
    this.lineup[step]();
    if (step === 'skip') this.coach?.resume();
    this.#showCurrent();
  }

  /** @param {Item | undefined} item */
  #goTo(item) {
    this.viewer.select(null);
    if (!item || item === this.#shown || this.questions.draft) return;
    this.lineup.goTo(item);
    this.#showCurrent();
  }

  #centre() {
    const place = this.#shown && placeOf(this.#shown);
    if (place) this.viewer.reveal(place, this.#shown?.montage);
  }
}
