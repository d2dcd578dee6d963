// A trial's classes in the form: names, colours, keys, and whether they are a scale.
import { fill, h } from '../lib/dom.js';
import { choices, field, select } from '../lib/forms.js';
import { hint } from '../lib/page.js';

/** @import {ClassStyle, Trial} from '../lib/types.js' */

/** Those that the reading screens leave free. The server takes no others. */
const KEYS = [...'1234567890qwertyuiop'];

/** None is yellow, which means unclassified. */
const SPARE_COLOURS = [
  '#8440b8',
  '#d9660b',
  '#0b8a8f',
  '#c2308a',
  '#7a5230',
  '#566573',
  '#6b7a0f',
  '#1f3a7a',
  '#8c1c3c',
  '#0f5c45',
];

/** @type {{title: string, ordered: boolean, classes: Record<string, string>}[]} */
const PRESETS = [
  {
    title: 'Artifact, normal, epileptiform',
    ordered: false,
    classes: { artifact: '#2e8b3d', normal: '#2563c9', epileptiform: '#d12f2f' },
  },
  {
    title: 'Normal or abnormal',
    ordered: false,
    classes: { normal: '#2563c9', abnormal: '#d12f2f' },
  },
  {
    title: 'Scale: how likely it is epileptiform',
    ordered: true,
    classes: {
      'surely not': '#1f3a7a',
      'probably not': '#0a7fb5',
      uncertain: '#566573',
      probably: '#d9660b',
      surely: '#d12f2f',
    },
  },
  {
    title: 'Scale: how abnormal it is',
    ordered: true,
    classes: { normal: '#2563c9', mild: '#0b8a8f', moderate: '#d9660b', severe: '#d12f2f' },
  },
];

/** @param {typeof PRESETS[0]} preset */
const stylesOf = ({ classes }) =>
  Object.entries(classes).map(([name, colour], i) => ({ name, colour, key: KEYS[i] }));

export class ClassRows {
  #list = h('div', { class: 'stack tight' });
  #scale = choices('Scale', 'checkbox', [
    {
      value: 'ordered',
      label: 'The classes are ordered',
      hint: 'Lowest first. Reports then count a near miss as partial agreement.',
    },
  ]);
  #ordered = /** @type {HTMLInputElement} */ (this.#scale.element.querySelector('input'));
  #adder = h('button', { type: 'button', onclick: () => this.#add() }, 'Add a class');

  /** @param {Trial} [trial] */
  constructor(trial) {
    this.locked = Boolean(trial?.has_answers);
    /** @type {ClassStyle[]} */
    this.styles = structuredClone(trial?.class_styles ?? stylesOf(PRESETS[0]));
    this.#ordered.checked = Boolean(trial?.ordered);
    const presets = select([
      ['', 'Choose a set…'],
      ...PRESETS.map(({ title }) => /** @type {[string, string]} */ ([title, title])),
    ]);
    presets.onchange = () => {
      const preset = PRESETS[presets.selectedIndex - 1];
      if (!preset) return;
      this.styles = stylesOf(preset);
      this.#ordered.checked = preset.ordered;
      this.#draw();
    };
    const note = this.locked
      ? 'The trial has answers, so only colours and keys can change.'
      : 'From 2 to 20. Their names lock at the first answer. The keys on offer are those that the viewer leaves free.';
    this.element = h(
      'div',
      { class: 'stack' },
      !this.locked && field('Start from', presets),
      h(
        'fieldset',
        { class: 'choices stack tight' },
        h('legend', {}, 'Classes'),
        this.#list,
        h('div', {}, !this.locked && this.#adder),
        hint(note),
      ),
      this.#scale.element,
    );
    this.#draw();
  }

  values() {
    const classes = this.styles
      .map((style) => ({ ...style, name: style.name.trim() }))
      .filter(({ name }) => name);
    const twice = classes.find(
      ({ name }, i) =>
        classes.findIndex((other) => other.name.toLowerCase() === name.toLowerCase()) < i,
    );
    if (classes.length < 2) throw new Error('Name at least two classes.');
    if (twice) throw new Error(`The class “${twice.name}” is given twice.`);
    return { classes, ordered: this.#ordered.checked };
  }

  /** @param {number} [focus] The row whose name gets the focus. */
  #draw(focus) {
    fill(
      this.#list,
      this.styles.map((style, i) => this.#row(style, i)),
    );
    this.#adder.disabled = this.styles.length >= KEYS.length;
    if (focus !== undefined) this.#list.children[focus]?.querySelector('input')?.focus();
  }

  #add() {
    const key = KEYS.find((free) => !this.styles.some((style) => style.key === free)) ?? '';
    const colour = SPARE_COLOURS.find(
      (free) => !this.styles.some((style) => style.colour === free),
    );
    this.styles.push({
      name: '',
      key,
      colour: colour ?? SPARE_COLOURS[this.styles.length % SPARE_COLOURS.length],
    });
    this.#draw(this.styles.length - 1);
  }

  /** A key that is taken is swapped, so that no two classes ever have one.
   * @param {ClassStyle} style
   * @param {string} key */
  #setKey(style, key) {
    const holder = this.styles.find((other) => other.key === key);
    if (holder) holder.key = style.key;
    style.key = key;
    this.#list.querySelectorAll('select').forEach((list, i) => (list.value = this.styles[i].key));
  }

  /** @param {ClassStyle} style
   * @param {number} i */
  #row(style, i) {
    const { styles, locked } = this;
    const label = (/** @type {string} */ text) => ({ 'aria-label': `${text} class ${i + 1}` });
    const name = h('input', {
      ...label('Name of'),
      class: 'grow',
      value: style.name,
      maxlength: 64,
      readonly: locked,
    });
    const colour = h('input', { ...label('Colour of'), type: 'color', value: style.colour });
    const key = select(
      KEYS.map((one) => [one, `Key ${one.toUpperCase()}`]),
      label('Key of'),
    );
    key.value = style.key;
    name.oninput = () => (style.name = name.value);
    colour.oninput = () => (style.colour = colour.value);
    key.onchange = () => this.#setKey(style, key.value);
    const raise = () => {
      styles.splice(i - 1, 2, style, styles[i - 1]);
      this.#draw(i - 1);
    };
    const remove = () => {
      styles.splice(i, 1);
      this.#draw(Math.min(i, styles.length - 1));
    };
    return h(
      'div',
      { class: 'row class-row' },
      name,
      colour,
      key,
      !locked && [
        h(
          'button',
          { ...label('Move up'), type: 'button', disabled: i === 0, onclick: raise },
          '↑',
        ),
        h(
          'button',
          { ...label('Remove'), type: 'button', disabled: styles.length <= 2, onclick: remove },
          '✕',
        ),
      ],
    );
  }
}
