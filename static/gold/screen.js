// One gold standard: what it was made from, its items, and its exports.
import { Portion } from '../dataset/long-list.js';
import { download } from '../export/download.js';
import { api } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count, dateTime } from '../lib/format.js';
import { confirmed, field, outcome, select } from '../lib/forms.js';
import { card, empty, facts, linkButton, page, swatch, table } from '../lib/page.js';
import { describeSettings } from '../lib/trials.js';
import { placeLink, voteColumns } from '../rounds/item-cells.js';
import { goldBadges } from './badges.js';
import { METHODS } from './form.js';

/** @import {ScreenContext} from '../lib/types.js' */
/** @import {Gold, GoldItem} from '../rounds/types.js' */

/** @type {[string, string][]} */
const FORMATS = [
  ['csv', 'CSV: the items and their votes'],
  ['json', 'JSON: everything'],
  ['events', 'BIDS events'],
  ['bids', 'A BIDS dataset, with the recordings'],
  ['mne&stored_channels=true', 'MNE annotations'],
  ['edf', 'EDF+ annotations'],
  ['temple', 'Temple CSV'],
  ['temple_bi', 'Temple .csv_bi: seizure or background'],
  ['szcore', 'SzCORE: seizure or background'],
];

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, user, signal }) {
  const path = `/gold-standards/${params.gold}`;
  /** @type {Gold} */
  const gold = await api('GET', path, undefined, { signal });
  const title = `${gold.name}, version ${gold.version}`;
  const result = outcome();
  async function remove() {
    const text = `“${title}” will be gone, and its version will not be used again. Its trial stays.`;
    if (!(await confirmed({ title: 'Delete this gold standard?', text, action: 'Delete' }, signal)))
      return;
    await api('DELETE', path);
    if (!signal.aborted) location.replace('#/gold-standards');
  }
  const admin = user.role === 'admin';
  const actions = [
    gold.trial_id !== null &&
      linkButton(
        `#/gold-standards?trial=${gold.trial_id}&name=${encodeURIComponent(gold.name)}`,
        'New version',
      ),
    admin && linkButton(`#/trials/new?gold=${gold.id}`, 'Train readers on it'),
    admin && result.button('Delete', remove, { class: 'danger' }),
  ];
  const { caution } = gold.provenance.settings;
  fill(
    root,
    page(
      { title, parent: ['#/gold-standards', 'Gold standards'], badges: goldBadges(gold), actions },
      result.element,
      gold.stale &&
        h(
          'p',
          { class: 'notice warn' },
          'Channels were corrected after the panel read them, so its verdicts may rest on the wrong signals.',
        ),
      caution && h('p', { class: 'notice warn' }, caution),
      h('div', { class: 'columns' }, originCard(gold), exportCard(path, signal)),
      itemsCard(gold),
    ),
  );
}

/** @param {Gold} gold */
function originCard({ trial_id, created_at, provenance, recordings, items, classes }) {
  const { inputs, settings, exclusions, version } = provenance;
  const { clustering } = inputs;
  const method = METHODS[/** @type {keyof METHODS} */ (settings.method)]?.replace(
    /\bk$/,
    `${settings.k}`,
  );
  const readThrough = recordings.filter(({ read_through }) => read_through).length;
  const leftOut = exclusions.map(({ what, count: n, unit, reason }) =>
    h(
      'div',
      {},
      `${count(n, unit.replace(/s$/, ''))}${what === 'withdrawn' ? ' withdrawn' : ''}: ${reason}`,
    ),
  );
  const discussed =
    settings.independent === false ? ', with votes given in sight of others’ answers' : '';
  return card(
    'Made from',
    facts([
      [
        'Trial',
        trial_id
          ? h('a', { href: `#/trials/${trial_id}` }, inputs.trial)
          : `${inputs.trial} (deleted)`,
      ],
      ['Readers', inputs.scorers.join(', ')],
      clustering !== null && ['Events', describeSettings(clustering)],
      classes.length > 0 && ['Rule', `${method}. As of round ${settings.round}${discussed}.`],
      [
        'Recordings',
        items[0].start === null
          ? recordings.length
          : `${recordings.length}, of which ${readThrough} read through`,
      ],
      ['Left out', leftOut.length > 0 ? leftOut : 'Nothing'],
      ['Frozen', `${dateTime(created_at)}, by eegnet ${version}`],
    ]),
  );
}

/** @param {string} path
 * @param {AbortSignal} signal */
function exportCard(path, signal) {
  const result = outcome();
  const format = select(FORMATS);
  const save = async () =>
    `Saved as ${await download(`${path}/export?format=${format.value}`, () => {}, signal)}.`;
  const hint = 'Files of marks come in a ZIP, whose README says what the format cannot hold.';
  return card(
    'Export',
    field('Format', format, hint),
    h('div', {}, result.button('Download', save, { class: 'primary' })),
    result.element,
  );
}

/** @param {Gold} gold */
function itemsCard({ items, classes, provenance }) {
  const body = h('div', { class: 'stack' });
  const portion = new Portion(draw);
  const classed = classes.length > 0;
  const groups = [
    { name: 'All', rows: items },
    ...classes.map(({ name }) => ({ name, rows: items.filter((item) => item.class === name) })),
    { name: 'Unresolved', rows: items.filter(({ unresolved }) => unresolved) },
  ];
  const filter = select(
    groups.map(({ name, rows }, i) => [i, `${name} (${rows.length.toLocaleString('en')})`]),
    { onchange: draw },
  );
  /** @param {GoldItem} item */
  const verdict = ({ class: name, adjudicated }) => {
    const style = classes.find((each) => each.name === name);
    if (!style) return h('span', { class: 'badge warn' }, 'Unresolved');
    return [
      swatch(style.colour),
      name,
      ' ',
      adjudicated && h('span', { class: 'badge' }, 'Adjudicated'),
    ];
  };
  function draw() {
    const { rows } = groups[Number(filter.value)];
    if (rows.length === 0) return fill(body, empty('There are none.'));
    const list = table('Items', portion.of(rows), [
      { title: 'Item', cell: ({ item }) => item },
      {
        title: 'EEG',
        cell: (item) => placeLink({ ...item, channel: item.channel_now ?? item.channel }),
      },
      classed
        ? { title: 'Class', cell: verdict }
        : { title: 'Marked by', right: true, cell: ({ voters }) => voters },
      ...voteColumns(classes),
      {
        title: provenance.settings.method === 'dawid_skene' ? 'Posterior' : 'Share',
        right: true,
        cell: ({ support }) => support?.toFixed(2),
      },
    ]);
    fill(body, list, portion.footer(rows));
  }
  draw();
  return card('Items', classed && h('div', { class: 'row' }, field('Show', filter)), body);
}
