// Choosing the disputed items and who gets them, with what that would cost.
import { Portion, Selection } from '../dataset/long-list.js';
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, duration } from '../lib/format.js';
import { confirmed, errorNotice, field, outcome, select } from '../lib/forms.js';
import { card, empty, table } from '../lib/page.js';
import { placeLink, voteColumns } from './item-cells.js';
import { withdrawButton } from './withdraw.js';

/** @import {Trial, User} from '../lib/types.js' */
/** @import {Round, RoundPlan, Standing} from './types.js' */

const RULES = {
  not_unanimous: 'Not unanimous',
  no_majority: 'No class has over half the votes',
  below_share: 'The leading class is below a share',
  by_hand: 'Chosen by hand',
};

/** @param {NonNullable<Round['rule']>} rule */
export const ruleText = ({ name, share }) =>
  share === null
    ? RULES[name].toLowerCase()
    : `leading class below ${Number((share * 100).toFixed(2))}%`;

/** The leading class's share; an item without votes comes last.
 * @param {Standing} item */
const lead = ({ votes }) => Math.max(...votes) / votes.reduce((a, b) => a + b, 0) || 2;

/** @param {RoundPlan} plan */
function costOf({ disputed, items, scorers }) {
  const found = `${disputed.toLocaleString('en')} of ${count(items.length, 'item')} disputed.`;
  if (scorers.length === 0) return found;
  const who = scorers.length > 1 ? `${scorers.length} readers get` : `${scorers[0].name} gets`;
  const most = count(Math.max(...scorers.map((scorer) => scorer.items)), 'item');
  const ms = Math.max(...scorers.map(({ expected_ms }) => expected_ms ?? 0));
  const time = ms ? `: about ${duration(Math.ceil(ms / 60000) * 60)}, at the pace so far` : '';
  return `${found} ${who} ${scorers.length > 1 ? `up to ${most} each` : most}${time}.`;
}

export class NextRound {
  /** Null while the choices are faulty.
   * @type {RoundPlan | null} */
  #plan = null;
  /** Settles once the plan is that of the choices. */
  #planning = Promise.resolve();
  #rule = select(Object.entries(RULES));
  #percent = h('input', { type: 'number', min: 1, max: 100, step: 'any', value: 75 });
  #percentField = field('Share (%)', this.#percent);
  #showAll = h('input', { type: 'checkbox', onchange: () => this.#drawItems() });
  #summary = h('div', { class: 'stack tight', role: 'status' });
  #items = h('div', { class: 'stack' });
  #portion = new Portion(() => this.#drawItems());
  /** @type {Selection<number>} */
  #ticked = new Selection(() => this.#replan());
  #result = outcome();
  #sendButton = this.#result.button('Send', () => this.#send(), { class: 'primary' });

  /** @param {Trial} trial
   * @param {(User & {deactivated?: boolean})[]} users
   * @param {() => unknown} onChange Called when a round or a withdrawal has been made.
   * @param {AbortSignal} signal */
  constructor(trial, users, onChange, signal) {
    this.trial = trial;
    this.onChange = onChange;
    this.signal = signal;
    const judges = users.filter(({ role, deactivated }) => role !== 'worker' && !deactivated);
    this.taker = select([
      ['', 'The panel'],
      ...judges.map(
        ({ id, username }) => /** @type {[number, string]} */ ([id, `Adjudicator: ${username}`]),
      ),
    ]);
    const choices = h('div', { class: 'row round-choices', onchange: () => this.refresh() }, [
      field('Disputed means', this.#rule),
      this.#percentField,
      field('Send to', this.taker),
    ]);
    this.allChoice = h(
      'label',
      { class: 'choice' },
      this.#showAll,
      'Show the undisputed items too',
    );
    const footer = h('div', { class: 'row spread' }, this.#sendButton, this.allChoice);
    this.element = card(
      'Next round',
      choices,
      this.#summary,
      footer,
      this.#result.element,
      this.#items,
    );
  }

  get #isByHand() {
    return this.#rule.value === 'by_hand';
  }

  get #request() {
    return {
      rule: this.#rule.value,
      share: this.#percentField.hidden ? null : Number(this.#percent.value) / 100,
      item_ids: this.#isByHand ? this.#ticked.keys : null,
      adjudicator_id: Number(this.taker.value) || null,
    };
  }

  async refresh() {
    this.#percentField.hidden = this.#rule.value !== 'below_share';
    this.allChoice.hidden = this.#isByHand;
    await this.#replan();
    this.#drawItems();
  }

  /** One request at a time, so that the last answer is that of the last choices. */
  #replan() {
    return (this.#planning = this.#planning.then(async () => {
      const path = `/trials/${this.trial.id}/rounds?preview=true`;
      try {
        if (!this.#percentField.hidden && !(this.#percent.value && this.#percent.checkValidity()))
          throw new Error('The share must be from 1 to 100%.');
        this.#plan = await api('POST', path, this.#request, { signal: this.signal });
        this.#drawSummary();
      } catch (error) {
        this.#plan = null;
        fill(this.#summary, errorNotice(error));
      }
      this.#sendButton.disabled = !this.#plan?.scorers.length;
    }));
  }

  #drawSummary() {
    const plan = this.#plan;
    if (!plan) return;
    const held = plan.scorers.filter(({ held_by }) => held_by.length > 0);
    const warnings = held.map(
      ({ name, held_by }) =>
        `${name} will be shown this round only after finishing “${held_by[0]}”, which is blind on the same recordings.`,
    );
    if (plan.unfinished.length > 0)
      warnings.unshift(
        `Round ${plan.round - 1} is not finished by ${plan.unfinished.join(', ')}. A new round would end it.`,
      );
    fill(
      this.#summary,
      h('p', {}, h('b', {}, costOf(plan))),
      warnings.map((text) => h('p', { class: 'notice warn' }, text)),
    );
    fill(this.#sendButton, `Start round ${plan.round}`);
  }

  #drawItems() {
    if (!this.#plan) return fill(this.#items);
    const byHand = this.#isByHand;
    const rows = this.#plan.items
      .filter(({ disputed }) => disputed || byHand || this.#showAll.checked)
      .sort((a, b) => lead(a) - lead(b));
    if (rows.length === 0) return fill(this.#items, empty('Nothing is disputed by this rule.'));
    if (byHand) this.#ticked.offer(rows.map(({ item }) => item));
    /** @param {Standing} row */
    const withdraw = ({ item }) => {
      const done = () => {
        this.#ticked.offer(this.#ticked.keys.filter((key) => key !== item));
        this.onChange();
      };
      return withdrawButton(this.trial.id, { item }, done, this.signal);
    };
    const items = table('Items', this.#portion.of(rows), [
      {
        title: 'Item',
        cell: ({ item }) =>
          byHand
            ? h('label', { class: 'row' }, this.#ticked.box(item, `Item ${item}`), item)
            : item,
      },
      { title: 'EEG', cell: placeLink },
      ...voteColumns(this.trial.class_styles),
      rows.some((row) => row.cannot_read) && {
        title: 'Cannot read',
        right: true,
        cell: (row) => row.cannot_read || '',
      },
      rows.some((row) => row.ruling) && { title: 'Adjudicated', cell: (row) => row.ruling },
      { title: 'Withdraw', untitled: true, right: true, cell: withdraw },
    ]);
    fill(this.#items, items, this.#portion.footer(rows));
  }

  async #send() {
    await this.#replan();
    const plan = this.#plan;
    if (!plan?.scorers.length) return;
    const cut_short = plan.unfinished.length > 0;
    const request = { ...this.#request, round: plan.round, cut_short };
    const cut = cut_short ? ` It is not finished by ${plan.unfinished.join(', ')}.` : '';
    const text = `${costOf(plan)} Round ${plan.round - 1} ends for good: its answers stay and can no longer change.${cut}`;
    const question = { title: `Start round ${plan.round}?`, text, action: 'Start it' };
    if (!(await confirmed(question, this.signal))) return;
    await api('POST', `/trials/${this.trial.id}/rounds`, request);
    this.#ticked.offer([]);
    await this.onChange();
    return `Round ${plan.round} has begun. Its readers find it on their home pages.`;
  }
}
