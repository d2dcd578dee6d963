// Classifying: a scorer gives a class to each item, a boxed event or a whole recording, with one key.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { outboxEvents, submit, withUnsentEdits } from '../lib/outbox.js';
import { MODES, progressBar } from '../lib/trials.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { bindShortcuts } from '../viewer/keys.js';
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
import { Viewer } from '../viewer/viewer.js';
import { Lineup } from './lineup.js';

/** @import {Item, ScreenContext, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, context) {
  const { signal } = context;
  const trial = await loadTrial(context, { marks: false });
  const lineup = new Lineup(trial.id, submit);
  const load = async () => {
    const { stored, edits } = await withUnsentEdits(() => listAll(lineup.path, { signal }));
    lineup.load(stored, edits, recall(`skipped.${trial.id}`) ?? []);
  };
  await load();
  if (lineup.items.length === 0) throw new Error('This trial has nothing to classify.');
  const screen = new ClassifyScreen(root, context, trial, lineup);
  screen.showCurrent();

  // If the server is out of reach, the answers here stand.
  const reload = () =>
    load().then(
      () => screen.showCurrent(),
      () => {},
    );
  outboxEvents.addEventListener('resolved', reload, { signal });
}

/** Undefined for a whole recording.
 * @param {Item} item */
const placeOf = ({ start, duration, channel }) =>
  start === null || duration === null ? undefined : { start, duration, channel };

class ClassifyScreen {
  /** @type {Item | undefined} */
  #shown;
  /** Milliseconds spent on each item, by its id: a skipped item's add up.
   * @type {Map<number, number>} */
  #spent = new Map();
  #about = h('span', { class: 'reading-status' });
  #progress = h('span');
  #last = h('span', { class: 'reading-status', role: 'status' });
  #undoButton = actionButton('Undo', 'z', () => this.#step('undo'));
  #backButton = actionButton('Back', 'b', () => this.#step('back'));
  #skipButton = actionButton('Skip', 'n', () => this.#step('skip'));

  /** @param {HTMLElement} root
   * @param {ScreenContext} context
   * @param {Trial} trial
   * @param {Lineup} lineup */
  constructor(root, { signal }, trial, lineup) {
    this.root = root;
    this.signal = signal;
    this.trial = trial;
    this.lineup = lineup;
    this.clock = new ReadingClock().watch(signal);
    this.classes = classControls(trial, (name) => this.#answer(name));
    /** These also work once all is answered.
     * @type {Shortcut[]} */
    this.waysBack = [
      { keys: ['z', 'Ctrl+z'], help: 'Take the last answer back', run: () => this.#step('undo') },
      { keys: ['b', 'Backspace'], help: 'Back to the item before', run: () => this.#step('back') },
    ];
    const shortcuts = [
      this.classes.shortcut,
      ...this.waysBack,
      {
        keys: ['n'],
        help: 'Skip: an unanswered item comes back at the end',
        run: () => this.#step('skip'),
      },
      {
        keys: ['c'],
        help: 'Centre the item again, in the montage that it was marked in',
        run: () => this.#centre(),
      },
    ];
    this.viewer = new Viewer({ signal, shortcuts, onDrawn: () => this.clock.run() });
    const { panel, button } = instructions(trial);
    const steps = [this.#undoButton, this.#backButton, this.#skipButton];
    this.parts = [
      h(
        'div',
        { class: 'reading-bar' },
        h('h1', {}, trial.name),
        this.#about,
        this.#progress,
        button,
      ),
      panel,
      this.viewer.element,
      h('div', { class: 'reading-bar below' }, this.classes.buttons, this.#last, steps),
    ];
  }

  showCurrent() {
    const { lineup, viewer, trial } = this;
    if (this.#shown) this.#spent.set(this.#shown.id, this.clock.touch());
    remember(`skipped.${trial.id}`, lineup.skipped.length > 0 ? lineup.skipped : null);
    const item = (this.#shown = lineup.current);
    this.root.dataset.item = String(item?.id ?? '');
    if (!item) return this.#showFinished();

    this.clock.reset(this.#spent.get(item.id));
    if (!viewer.element.isConnected) fill(this.root, this.parts);
    const focus = placeOf(item);
    const boxes = focus
      ? [{ id: 'item', ...focus, ...classLook(trial, item.class), spotlight: true }]
      : [];
    viewer.open(item.recording_id, { boxes, focus, montage: item.montage }).then(() => {
      const next = lineup.upcoming;
      if (next) viewer.prefetch(next.recording_id, placeOf(next));
    });

    const where = focus
      ? [focus.channel, clockTime(focus.start, 2), lengthText(focus.duration)]
          .filter(Boolean)
          .join(', ')
      : 'The whole recording';
    const history = lineup.skipped.includes(item.id)
      ? ' · skipped before'
      : item.class && ` · answered ${item.class}`;
    fill(this.#about, h('b', {}, `Item ${lineup.position + 1}`), ` · ${where}`, history);
    fill(
      this.#progress,
      progressBar({ done: lineup.answered, total: lineup.items.length }, trial.mode),
    );
    fill(this.#last, this.#lastAnswer());
    this.classes.update(item.class, true);
    this.#undoButton.disabled = !lineup.lastAnswered;
    this.#backButton.disabled = lineup.position === 0;
  }

  #lastAnswer() {
    const item = this.lineup.lastAnswered;
    return item ? ['Last answer: ', h('b', {}, item.class)] : [];
  }

  #showFinished() {
    const { lineup, trial, signal } = this;
    const summary = `You classified ${count(lineup.items.length, MODES[trial.mode].unit)}. `;
    const buttons = [
      lineup.lastAnswered && actionButton('Undo', 'z', () => this.#step('undo')),
      actionButton('Back', 'b', () => this.#step('back')),
    ];
    const panel = finishedPanel(trial, [summary, ...this.#lastAnswer()], buttons, signal);
    fill(this.root, panel);
    bindShortcuts(this.waysBack, panel, signal);
  }

  /** @param {string} name */
  #answer(name) {
    const { viewer } = this;
    if (!viewer.isDrawn) return;
    const { montage } = viewer.settings;
    this.lineup.answer(name, { montage, display: viewer.display, reading_ms: this.clock.touch() });
    this.showCurrent();
  }

  /** @param {'undo' | 'back' | 'skip'} step */
  #step(step) {
    this.lineup[step]();
    this.showCurrent();
  }

  #centre() {
    const place = this.#shown && placeOf(this.#shown);
    if (place) this.viewer.reveal(place, this.#shown?.montage);
  }
}
