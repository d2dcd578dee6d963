// One trial: what to do next, its scorers' progress, and its settings.
import { api, listAll, request } from '../lib/api.js';
import { describeLimits } from '../lib/display-limits.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { confirmed, outcome } from '../lib/forms.js';
import { card, facts, linkButton, page, simulatedBadge, swatch } from '../lib/page.js';
import {
  hasWorkLeft,
  MODES,
  ORDERS,
  scoringLink,
  takesImports,
  trialBadges,
} from '../lib/trials.js';
import { enterSweeps } from '../sweep/enter.js';
import { trainingNotice } from '../training/notice.js';
import { flagsCard } from './flags.js';
import { importsCard, isImported } from './imports.js';
import { manageCard } from './manage.js';
import { nextStep, resultLinks } from './next-step.js';
import { progressCard } from './progress.js';
import { followProgress } from './progress-feed.js';
import { scorersCard } from './scorers.js';

/** @import {Dataset, ScreenContext, Trial, User} from '../lib/types.js' */

/** What the parts of the page can do to the trial. Each change redraws the page.
 * @typedef {object} Controls
 * @property {ReturnType<typeof outcome>['button']} button Shows its task's failure on the page.
 * @property {(method: string, path: string) => Promise<void>} change `path` is below the trial's. */

/** @param {HTMLElement} root
 * @param {ScreenContext} context */
export async function show(root, { params, user, signal }) {
  const admin = user.role === 'admin';
  const path = `/trials/${params.trial}`;
  /** @type {[Trial, Dataset[], User[]]} */
  const [first, datasets, users] = await Promise.all([
    api('GET', path, undefined, { signal }),
    listAll('/datasets', { signal }),
    admin ? listAll('/users', { signal }) : [],
  ]);
  const result = outcome();
  /** @type {Controls} */
  const controls = {
    button: result.button,
    change: async (method, below) => {
      const trial = await api(method, path + below);
      await draw(trial);
      if (!signal.aborted) root.focus();
    },
  };

  let drawing = new AbortController();
  signal.addEventListener('abort', () => drawing.abort());

  /** @param {Trial} trial */
  async function draw(trial) {
    const imported = !trial.blinded && trial.scorers?.some(isImported);
    const [imports, progress] = await Promise.all([
      imported ? listAll(`${path}/imports`) : [],
      trial.state !== 'draft' && api('GET', `${path}/progress`),
    ]);
    if (signal.aborted) return;
    drawing.abort();
    drawing = new AbortController();
    const hasResults = !trial.blinded && (trial.state !== 'draft' || imported);
    const mayImport = admin && takesImports(trial);
    const addSweeps = async () => {
      if (await enterSweeps([trial], {}, signal)) await controls.change('GET', '');
    };
    const actions = [
      trial.state !== 'draft' && controls.button('Refresh', () => controls.change('GET', '')),
      admin && linkButton(`#${path}/edit`, 'Edit'),
      admin && linkButton(`${scoringLink(trial)}?preview`, 'Preview as a scorer'),
      mayImport && linkButton(`#${path}/import`, 'Import marks'),
      mayImport && controls.button('Enter sweeps', addSweeps),
      admin && stateButton(trial, controls, signal),
    ];
    const results =
      hasResults &&
      h(
        'section',
        { class: 'row', 'aria-label': 'Results' },
        resultLinks(trial),
        linkButton(`#${path}/export`, 'Export'),
        downloadButton(trial, controls),
      );
    const next = h('div', {}, nextStep(trial, admin, controls));
    const scorers = scorersCard(trial, admin ? users : null, controls, signal);
    const matrix = progress && progressCard(trial);
    const columns = [
      settingsCard(trial, datasets, controls),
      admin && manageCard(trial, datasets, controls, signal),
    ];
    fill(
      root,
      page(
        { title: trial.name, parent: ['#/trials', 'Trials'], badges: trialBadges(trial), actions },
        result.element,
        ...(trial.warnings ?? []).map((text) => h('p', { class: 'notice error' }, text)),
        next,
        results,
        trial.gold_id !== null && trainingNotice(trial, signal),
        importsCard(trial, imports, admin, controls, signal),
        scorers.element,
        matrix && matrix.element,
        flagsCard(trial, admin, controls, signal),
        h('div', { class: admin && 'columns' }, columns),
      ),
    );
    if (!matrix) return;
    /** @param {import('./progress-feed.js').TrialProgress} now */
    function onChange(now) {
      if (now.state !== trial.state)
        return void api('GET', path).then(draw).catch(matrix.onContact);
      scorers.show(now.scorers);
      matrix.show(now);
      const all = [...now.scorers, ...(trial.scorers ?? []).filter(isImported)];
      const step = nextStep({ ...trial, scorers: all }, admin, controls);
      if (step.textContent !== next.textContent) fill(next, step);
    }
    onChange(progress);
    followProgress(trial.id, progress, { onChange, onContact: matrix.onContact }, drawing.signal);
  }
  await draw(first);
}

/** @param {Trial} trial
 * @param {Controls} controls */
function downloadButton({ id, mode, simulated }, { button }) {
  const [what, list] = MODES[mode].marks
    ? ['marks', 'annotations']
    : ['answers', 'classifications'];
  return button(`Download ${what} (CSV)`, async () => {
    const path = `/trials/${id}/${list}?format=csv`;
    const response = await request('GET', path, undefined, { accept: 'text/csv' });
    const href = URL.createObjectURL(await response.blob());
    h('a', { href, download: `trial-${id}-${simulated ? 'simulated-' : ''}${what}.csv` }).click();
    URL.revokeObjectURL(href);
  });
}

/** @param {Trial} trial
 * @param {Controls} controls
 * @param {AbortSignal} signal */
function stateButton(trial, { button, change }, signal) {
  async function close() {
    /** @type {Trial} */
    const { scorers = [] } = await api('GET', `/trials/${trial.id}`);
    const working = scorers.filter(hasWorkLeft).map(({ name }) => name);
    const text = `Not finished: ${working.join(', ')}. A closed trial takes no answers until you reopen it.`;
    const question = { title: 'Close this trial?', text, action: 'Close it' };
    if (working.length === 0 || (await confirmed(question, signal))) await change('POST', '/close');
  }
  if (trial.state === 'draft' || trial.archived) return false;
  if (trial.state === 'open') return button('Close trial', close);
  return button('Reopen trial', () => change('POST', '/open'));
}

/** @param {Trial} trial
 * @param {Dataset[]} datasets
 * @param {Controls} controls */
function settingsCard(trial, datasets, { button }) {
  const mode = MODES[trial.mode];
  const sources = datasets
    .filter(({ id }) => trial.dataset_ids?.includes(id))
    .map(({ id, name, simulated }) =>
      h('div', {}, h('a', { href: `#/datasets/${id}` }, name), ' ', simulatedBadge(simulated)),
    );
  const classes = trial.class_styles.map(({ name, colour, key }) =>
    h('div', {}, swatch(colour), name, ' ', h('kbd', {}, key)),
  );
  // A look at a clustering is logged, so its trial is looked up only on request.
  const showClustering = async () => {
    const { id, trial_id } = await api('GET', `/clusterings/${trial.clustering_id}`);
    location.hash = `#/trials/${trial_id}/clusters?clustering=${id}`;
  };
  const clustered = Boolean(trial.clustering_id);
  const each = trial.readers_per_recording;
  const asked = [
    trial.ask_confidence && 'confidence',
    trial.ask_criteria && 'the IFCN criteria',
  ].filter(Boolean);
  const limits = describeLimits(trial.display_limits);
  if (trial.hide_age_and_state) limits.push('Age and state hidden');
  const percent = Number(((trial.repeat_fraction ?? 0) * 100).toFixed(2));
  const instructions = h('span', { class: 'verbatim' }, trial.instructions || 'None');
  return card(
    'Settings',
    facts([
      ['Task', mode.name],
      sources.length > 0 && ['Datasets', sources],
      [
        'Recordings',
        `${trial.recordings?.toLocaleString('en')}, each read by ${each ? count(each, 'scorer') : 'everyone'}`,
      ],
      clustered && ['Events', button(`See clustering ${trial.clustering_id}`, showClustering)],
      mode.classes && [trial.ordered ? 'Scale' : 'Classes', classes],
      !mode.marks && !trial.gold_id && ['Repeats', percent ? `${percent}% of the items` : 'None'],
      clustered && ['Order', ORDERS[trial.order]],
      Boolean(trial.practice_items) && ['Practice', count(trial.practice_items ?? 0, 'item')],
      asked.length > 0 && ['Also asks for', asked.join(' and ')],
      ['Display', limits.length > 0 ? limits.map((line) => h('div', {}, line)) : 'Free'],
      ['Instructions', instructions],
    ]),
  );
}
