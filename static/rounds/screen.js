// Adjudication: a trial's rounds, the next one, and its withdrawn items.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { confirmed, outcome } from '../lib/forms.js';
import { card, hint, linkButton, page, table } from '../lib/page.js';
import { trialBadges } from '../lib/trials.js';
import { placeLink } from './item-cells.js';
import { NextRound, ruleText } from './next-round.js';
import { withdrawButton } from './withdraw.js';

/** @import {ScreenContext, Trial, User} from '../lib/types.js' */
/** @import {Round, Withdrawal} from './types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, user, signal }) {
  const path = `/trials/${params.trial}`;
  const admin = user.role === 'admin';
  /** @type {User[]} */
  const users = admin ? await listAll('/users', { signal }) : [];
  const result = outcome();
  const redraw = () => result.run(draw);
  /** @type {NextRound | undefined} */
  let next;

  /** @param {Round} round */
  async function close({ round }) {
    const text =
      'Its answers stay and can no longer change. What is unanswered can be sent in a new round.';
    if (!(await confirmed({ title: `Close round ${round}?`, text, action: 'Close it' }, signal)))
      return;
    await api('POST', `${path}/rounds/${round}/close`);
    await draw();
  }

  /** @param {Trial} trial */
  function nextRoundPart(trial) {
    if (trial.blinded)
      return h(
        'p',
        { class: 'notice' },
        'The disputed items are hidden from you until you have finished scoring.',
      );
    if (!admin) return hint('An administrator can send disputed items round again.');
    if (next) return next.element;
    const look = async () => {
      next = new NextRound(trial, users, redraw, signal);
      await draw();
    };
    return card(
      'Next round',
      h(
        'p',
        {},
        'You score in this trial. Once you look at the disputed items, your answers so far are final.',
      ),
      h('div', {}, result.button('Show the disputed items', look)),
    );
  }

  async function draw() {
    /** @type {[Trial, Round[]]} */
    const [trial, rounds] = await Promise.all([
      api('GET', path, undefined, { signal }),
      listAll(`${path}/rounds`, { signal }),
    ]);
    const withdrawals = trial.blinded ? [] : await listAll(`${path}/withdrawals`, { signal });
    const latest = rounds[rounds.length - 1];
    const isOpen = latest.round > 1 && !latest.closed_at;
    const lookIsFree = !trial.progress || trial.unblinded;
    if (admin && !trial.blinded && lookIsFree) next ??= new NextRound(trial, users, redraw, signal);
    if (trial.blinded) next = undefined;
    await next?.refresh();
    if (signal.aborted) return;
    const actions = [
      result.button('Refresh', draw),
      admin && isOpen && result.button(`Close round ${latest.round}`, () => close(latest)),
      !trial.blinded && linkButton(`#/gold-standards?trial=${trial.id}`, 'Make a gold standard'),
    ];
    const intro = 'Send disputed items round again, or to an adjudicator. Earlier rounds stay.';
    fill(
      root,
      page(
        {
          title: 'Adjudication',
          parent: [`#${path}`, trial.name],
          badges: trialBadges(trial),
          intro,
          actions,
        },
        result.element,
        isOpen &&
          trial.state === 'closed' &&
          h(
            'p',
            { class: 'notice warn' },
            `The trial is closed. Reopen it on its page, so that round ${latest.round} can be answered.`,
          ),
        roundsCard(rounds),
        withdrawalsCard(trial, withdrawals, admin && redraw, signal),
        nextRoundPart(trial),
      ),
    );
  }
  await draw();
}

/** @param {Round[]} rounds */
function roundsCard(rounds) {
  /** @param {Round} round */
  function progress({ scorers }) {
    const done = scorers.reduce((sum, scorer) => sum + scorer.done, 0);
    const total = scorers.reduce((sum, scorer) => sum + scorer.total, 0);
    const bar = h('progress', { value: done, max: Math.max(total, 1), 'aria-hidden': 'true' });
    return h(
      'span',
      { class: 'row' },
      bar,
      `${done.toLocaleString('en')} of ${total.toLocaleString('en')}`,
    );
  }
  /** @param {Round} round */
  function notes({ scorers, closed_at }) {
    const behind = scorers.filter(({ done, total }) => done < total);
    const unblinded = scorers.filter(({ saw_results }) => saw_results);
    const lines = [
      behind.length > 0 &&
        `${closed_at ? 'Left unfinished by' : 'Waiting for'} ${behind.map(({ name, done, total }) => `${name} (${done} of ${total})`).join(', ')}.`,
      ...scorers.map(
        ({ name, held_by }) => held_by.length > 0 && `${name} must first finish “${held_by[0]}”.`,
      ),
      unblinded.length > 0 &&
        `Had seen the results: ${unblinded.map(({ name }) => name).join(', ')}.`,
    ];
    return lines.map((line) => line && h('div', {}, line));
  }
  /** @param {Round} round */
  const readers = ({ round, kind, scorers }) =>
    kind === 'adjudicator'
      ? `${scorers[0]?.name}, as adjudicator`
      : round > 1
        ? 'The panel'
        : 'The panel, blind';
  return card(
    'Rounds',
    table('Rounds', rounds, [
      {
        title: 'Round',
        cell: ({ round, closed_at }) => [
          round,
          ' ',
          closed_at && h('span', { class: 'badge' }, 'Ended'),
        ],
      },
      { title: 'Read by', cell: readers },
      { title: 'Items', cell: ({ items, rule }) => `${items} (${rule ? ruleText(rule) : 'all'})` },
      { title: 'Answers', cell: progress },
      { title: 'Notes', cell: notes },
    ]),
  );
}

/** @param {Trial} trial
 * @param {Withdrawal[]} rows
 * @param {(() => void) | false} onChange False where the user may not restore.
 * @param {AbortSignal} signal */
const withdrawalsCard = (trial, rows, onChange, signal) =>
  rows.length > 0 &&
  card(
    'Withdrawn items',
    table('Withdrawn items', rows, [
      { title: 'Item', cell: ({ item }) => item },
      { title: 'EEG', cell: placeLink },
      { title: 'Reason', cell: ({ reason }) => h('span', { class: 'verbatim' }, reason) },
      onChange && {
        title: 'Restore',
        untitled: true,
        right: true,
        cell: ({ item, reason }) =>
          withdrawButton(trial.id, { item, withdrawn: reason }, onChange, signal),
      },
    ]),
  );
