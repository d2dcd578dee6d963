// A sweep's events, as a list to sort, thin and step through.
import { fill, h } from '../lib/dom.js';
import { count, decimal } from '../lib/format.js';
import { field, select } from '../lib/forms.js';
import { empty } from '../lib/page.js';
import { clockTime } from '../viewer/format.js';

/** @typedef {{id: number, start: number, duration: number, channel: string, peak: number,
 *   score: number, share: number}} SweepEvent */

/** A day's recording can have tens of thousands, so the list is drawn in pages. */
const PAGE = 100;

export class EventList {
  /** Those that pass the lowest score, in the list's order.
   * @type {SweepEvent[]} */
  shown = [];
  /** @type {SweepEvent | null} */
  current = null;

  #all;
  #host;
  #first = 0;
  #order = select([
    ['time', 'Time'],
    ['score', 'Score'],
  ]);
  #least = h('input', { type: 'number', step: 'any' });
  #list = h('div', { class: 'event-list' });
  #tally = h('span', { class: 'hint grow', role: 'status' });
  #pagers = ['Earlier in the list', 'Later in the list'].map((label, later) =>
    h('button', { 'aria-label': label, onclick: () => this.#turn(later ? 1 : -1) }, '‹›'[later]),
  );
  elements = [
    h('div', { class: 'pair' }, field('Sort by', this.#order), field('Lowest score', this.#least)),
    this.#list,
    h('div', { class: 'row' }, this.#tally, this.#pagers),
  ];

  /** @param {SweepEvent[]} events By time.
   * @param {object} host
   * @param {(event: SweepEvent) => void} host.onPick
   * @param {() => void} host.onArrange `shown` has changed.
   * @param {() => void} host.onSettled A control is done with the keyboard.
   * @param {(name: string) => string} host.spell */
  constructor(events, host) {
    this.#all = events;
    this.#host = host;
    this.#least.oninput = () => this.arrange();
    this.#least.onkeydown = ({ key }) => key === 'Enter' && host.onSettled();
    this.#order.onchange = () => {
      this.current = null;
      this.arrange();
      this.step(1);
    };
    // While a menu has the focus, letters go to it and not to the shortcuts.
    this.#order.addEventListener('pointerdown', () =>
      this.#order.addEventListener('change', host.onSettled, { once: true }),
    );
  }

  get minScore() {
    return this.#least.value ? this.#least.valueAsNumber : null;
  }

  arrange() {
    const least = this.minScore ?? -Infinity;
    this.shown = this.#all.filter(({ score }) => score >= least);
    if (this.#order.value === 'score') this.shown.sort((a, b) => b.score - a.score);
    this.#first = 0;
    this.mark(this.shown.find((event) => event === this.current) ?? null);
    this.#host.onArrange();
  }

  /** Make an event the current one, without onPick.
   * @param {SweepEvent | null} event */
  mark(event) {
    this.current = event;
    if (event) this.#first = PAGE * Math.floor(this.shown.indexOf(event) / PAGE);
    this.#draw();
  }

  /** Pick the next or the previous in the list. False where there is none.
   * @param {number} direction 1 or -1. */
  step(direction) {
    const next = this.shown[this.current ? this.shown.indexOf(this.current) + direction : 0];
    if (next) this.#pick(next);
    return next !== undefined;
  }

  /** @param {SweepEvent} event */
  #pick(event) {
    this.mark(event);
    this.#host.onPick(event);
  }

  /** @param {number} direction */
  #turn(direction) {
    this.#first += direction * PAGE;
    this.#list.scrollTop = 0;
    this.#draw();
  }

  /** @param {SweepEvent} event */
  #item(event) {
    const cells = [
      clockTime(event.peak, 1),
      this.#host.spell(event.channel),
      decimal(event.score, 2),
    ].flatMap((text) => [h('span', {}, text), ' ']);
    const attributes = {
      'aria-current': event === this.current && 'true',
      onclick: () => this.#pick(event),
    };
    return h('li', {}, h('button', attributes, cells));
  }

  #draw() {
    const { shown } = this;
    const [first, all] = [this.#first, this.#all.length];
    const hadFocus = this.#list.contains(document.activeElement);
    const items = shown.slice(first, first + PAGE).map((event) => this.#item(event));
    const none = all ? 'No event has so high a score.' : 'The sweep found no events.';
    fill(this.#list, items.length ? h('ul', { 'aria-label': 'Events' }, items) : empty(none));
    const range = shown.length > PAGE ? `, page ${first / PAGE + 1}` : '';
    const below = shown.length < all ? `; ${(all - shown.length).toLocaleString('en')} lower` : '';
    fill(this.#tally, count(shown.length, 'event') + range + below);
    this.#pagers.forEach((pager, later) => {
      pager.hidden = shown.length <= PAGE;
      pager.disabled = later ? first + PAGE >= shown.length : first === 0;
    });
    const button = this.scrollToCurrent();
    if (hadFocus) button?.focus();
  }

  /** Gives its row, if that is on the page of the list. */
  scrollToCurrent() {
    const button = /** @type {HTMLElement | null} */ (this.#list.querySelector('[aria-current]'));
    button?.scrollIntoView({ block: 'nearest' });
    return button;
  }
}
