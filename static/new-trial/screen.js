// The guided set-up of a trial, which also edits one. `?dataset=ID`, `?gold=ID`, or
// `?trial=ID&clustering=ID`, fills it in.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { choices, field } from '../lib/forms.js';
import { card, facts, hint, page } from '../lib/page.js';
import { MODES, trialBadges } from '../lib/trials.js';
import { ClassRows } from './class-rows.js';
import { materialFields } from './material.js';
import { readerFields } from './readers.js';
import { displayFields, questionFields, showingFields } from './reading-fields.js';
import { wizard } from './wizard.js';
import { describeWork } from './workload.js';

/** @import {Mode, ScreenContext, Trial} from '../lib/types.js' */
/** @import {Stock} from './material.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, query, signal }) {
  const path = params.trial === undefined ? '/trials' : `/trials/${params.trial}`;
  const lists = ['/datasets', '/users', '/trials?archived=any', '/gold-standards'];
  const [trial, datasets, users, trials, golds] = await Promise.all([
    params.trial === undefined ? undefined : api('GET', path, undefined, { signal }),
    ...lists.map((list) => listAll(list, { signal })),
  ]);
  const source = trials.find(({ id }) => id === Number(query.get('trial')));
  const gold = golds.find(({ id }) => id === (trial?.gold_id ?? Number(query.get('gold'))));
  const setUp = new SetUp({ datasets, trials, golds, trial, source, gold, query }, users, signal);
  const form = wizard(setUp.steps(), {
    action: trial ? 'Save changes' : 'Create draft',
    atAnyStep: Boolean(trial),
    async submit(values) {
      const { id } = await api(trial ? 'PATCH' : 'POST', path, values);
      if (!signal.aborted) location.hash = `#/trials/${id}`;
    },
  });
  form.addEventListener('change', () => setUp.adapt());
  form.addEventListener('input', () => setUp.summarise());
  await setUp.adapt();
  fill(root, page(headingFor(trial), h('div', { class: 'columns' }, form, setUp.aside)));
}

/** @param {Trial} [trial]
 * @returns {import('../lib/page.js').Heading} */
function headingFor(trial) {
  if (trial)
    return {
      title: 'Edit trial',
      parent: [`#/trials/${trial.id}`, trial.name],
      badges: trialBadges(trial),
    };
  const intro =
    'A trial starts as a draft, which you can edit and preview. Scorers see nothing of it until you open it.';
  return { title: 'New trial', parent: ['#/trials', 'Trials'], intro };
}

/** @param {Stock} stock */
function taskFields({ trial, source, gold }) {
  const suggested =
    (source && `${source.name}: classification`) ?? (gold && `${gold.name}: training`);
  const name = h('input', {
    required: true,
    maxlength: 200,
    autocomplete: 'off',
    value: trial?.name ?? suggested,
  });
  const served = gold?.modes.find((mode) => !MODES[mode].marks) ?? gold?.modes[0];
  const initial = trial?.mode ?? (source ? 'classify' : (served ?? 'annotate'));
  const modes = choices(
    'Task',
    'radio',
    Object.entries(MODES).map(([value, { name, task }]) => ({
      value,
      label: name,
      hint: task,
      checked: value === initial,
    })),
  );
  const purpose = choices('Purpose', 'radio', [
    {
      value: 'study',
      label: 'A study',
      hint: 'Scorers read blind, and are compared.',
      checked: !gold,
    },
    {
      value: 'training',
      label: 'Training',
      hint: 'Trainees see a gold standard’s answer after each of their own.',
      checked: Boolean(gold),
    },
  ]);
  const chosen = () => ({
    mode: /** @type {Mode} */ (modes.values()[0]),
    training: purpose.values()[0] === 'training',
  });
  return { name, elements: [modes.element, purpose.element], chosen };
}

class SetUp {
  #summary = h('div', { class: 'stack' });
  #withoutClasses = hint();

  /** @param {Stock} stock
   * @param {import('../lib/types.js').User[]} users
   * @param {AbortSignal} signal */
  constructor(stock, users, signal) {
    const { trial } = stock;
    this.opened = Boolean(trial && trial.state !== 'draft');
    this.answered = this.opened && Boolean(trial?.has_answers);
    this.task = taskFields(stock);
    this.material = materialFields(stock, this.task.chosen, signal);
    this.instructions = h('textarea', { rows: 4, maxlength: 10000 }, trial?.instructions);
    this.classes = new ClassRows(trial);
    this.showing = showingFields(trial);
    this.questions = questionFields(trial);
    this.display = displayFields(trial);
    this.readers = readerFields(users, stock);
    this.aside = card(this.opened ? 'What can change' : 'Each reader gets', this.#summary);
  }

  /** An opened trial has no steps for its recordings and readers, which its own page adds to.
   * @returns {import('./wizard.js').Step[]} */
  steps() {
    const { task, material, classes, showing, questions, display, readers, opened, answered } =
      this;
    /** @type {(locked: boolean, ...content: HTMLElement[]) => HTMLElement} */
    const group = (locked, ...content) =>
      h('fieldset', { class: 'choices stack', disabled: locked }, content);
    const steps = [
      {
        title: 'Task',
        content: [
          field('Name', task.name, 'Scorers see it, so it should not give the answers away.'),
          group(opened, ...task.elements),
        ],
        values: () => ({ name: task.name.value.trim(), mode: task.chosen().mode }),
      },
      !opened && { title: 'Recordings', content: material.elements, values: material.values },
      {
        title: 'Question',
        content: [
          field('Instructions', this.instructions, 'Optional. Every scorer sees them.'),
          classes.element,
          this.#withoutClasses,
        ],
        values: () => ({
          instructions: this.instructions.value.trim(),
          ...(classes.element.hidden ? {} : classes.values()),
        }),
      },
      {
        title: 'Reading',
        content: [
          group(opened, showing.element),
          group(answered, questions.element, display.element),
        ],
        values: () => ({
          ...(opened ? {} : showing.values()),
          ...(answered ? {} : { ...questions.values(task.chosen().mode), ...display.values() }),
        }),
      },
      !opened && { title: 'Readers', content: readers.elements, values: readers.values },
    ];
    return steps.filter((step) => step !== false);
  }

  async adapt() {
    const { mode, training } = this.task.chosen();
    this.classes.element.hidden = training || !MODES[mode].classes;
    this.#withoutClasses.hidden = !this.classes.element.hidden;
    fill(
      this.#withoutClasses,
      MODES[mode].classes ? 'The classes are the gold standard’s.' : 'This task has no classes.',
    );
    this.showing.adapt(mode, training);
    this.questions.adapt(mode);
    this.readers.adapt(training);
    if (!this.opened) await this.material.adapt();
    this.summarise();
  }

  summarise() {
    if (this.opened) {
      const until = this.answered
        ? 'It has answers, so its classes, questions and display limits are fixed.'
        : 'Its classes, questions and display limits can change until the first answer.';
      const always = 'The name, instructions, colours and keys can always change.';
      return fill(
        this.#summary,
        h('p', {}, always),
        h('p', {}, until),
        hint('Add scorers and recordings on the trial’s page. For anything else, copy the trial.'),
      );
    }
    const { scorer_ids, readers_per_recording: readersEach } = this.readers.values();
    const { practice_items: practice, repeat_fraction: repeatFraction } = this.showing.values();
    const readers = scorer_ids.length;
    const amount = this.material.amount();
    const lines = describeWork({ amount, readers, readersEach, practice, repeatFraction });
    const warning = (/** @type {string} */ text) => h('p', { class: 'notice warn' }, text);
    fill(
      this.#summary,
      lines.length
        ? facts([['Readers', readers || 'None yet'], ...lines])
        : hint('This shows once there are recordings or events to count.'),
      this.material.mayOverlap() &&
        hint('A recording that is in several datasets is read once, so it may be less.'),
      this.task.chosen().training && hint('What a trainee misses comes back, which adds to this.'),
      readersEach !== null &&
        readersEach > readers &&
        warning(`The trial needs ${count(readersEach, 'scorer')} before it can be opened.`),
      practice > 0 &&
        practice >= (amount.items || Infinity) &&
        warning('Practice would take every item.'),
    );
  }
}
