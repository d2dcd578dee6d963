// The gold standards, and the way to a new one.
import { listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { dateTime } from '../lib/format.js';
import { errorNotice, field, select } from '../lib/forms.js';
import { card, empty, page, table } from '../lib/page.js';
import { goldBadges } from './badges.js';
import { goldForm } from './form.js';

/** @import {ScreenContext, Trial} from '../lib/types.js' */
/** @import {GoldSummary} from '../rounds/types.js' */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { query, signal }) {
  /** @type {[GoldSummary[], (Trial & {gold_id?: number | null})[]]} */
  const [golds, trials] = await Promise.all([
    listAll('/gold-standards', { signal }),
    listAll('/trials', { signal }),
  ]);
  const sources = trials.filter(
    (trial) => !trial.gold_id && trial.scorers?.some(({ done }) => done > 0),
  );
  const trial = trials.find(({ id }) => `${id}` === query.get('trial'));
  if (trial && !sources.includes(trial)) sources.push(trial);
  const picker = select(
    [
      ['', 'Choose a trial'],
      ...sources.map(({ id, name }) => /** @type {[number, string]} */ ([id, name])),
    ],
    { onchange: () => location.replace(`#/gold-standards?trial=${picker.value}`) },
  );
  picker.value = `${trial?.id ?? ''}`;
  const making = card(
    'New gold standard',
    sources.length > 0
      ? h('div', { class: 'row' }, field('From', picker))
      : empty(
          'Once scorers have worked in a ',
          h('a', { href: '#/trials' }, 'trial'),
          ', you can freeze their consensus here.',
        ),
    trial && (await goldForm(trial, golds, query, signal).catch(errorNotice)),
  );
  if (signal.aborted) return;
  const intro = 'A panel’s consensus, frozen under a name and a version, to export or to train on.';
  const parts = [golds.length > 0 && card('Frozen so far', goldTable(golds)), making];
  fill(root, page({ title: 'Gold standards', intro }, trial ? parts.reverse() : parts));
}

/** @param {GoldSummary[]} golds */
const goldTable = (golds) =>
  table('Gold standards', golds, [
    {
      title: 'Name',
      cell: (gold) => [
        h('a', { href: `#/gold-standards/${gold.id}` }, `${gold.name}, version ${gold.version}`),
        ' ',
        ...goldBadges(gold),
      ],
    },
    {
      title: 'Items',
      right: true,
      cell: ({ counts }) => counts?.items.toLocaleString('en') ?? 'Hidden while you score',
    },
    { title: 'Unresolved', right: true, cell: ({ counts }) => counts?.unresolved },
    { title: 'Recordings', right: true, cell: ({ counts }) => counts?.recordings },
    { title: 'Frozen', cell: ({ created_at }) => dateTime(created_at) },
  ]);
