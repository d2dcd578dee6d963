// The dialog that makes sweeps a machine scorer of a trial.
import { faultList } from '../dataset/faults.js';
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice, field, form, modal, select } from '../lib/forms.js';
import { empty, hint } from '../lib/page.js';
import { MODES, takesImports } from '../lib/trials.js';

/** @import {Preview} from '../import/plan.js' */
/** @import {Trial} from '../lib/types.js' */

const TITLE = 'Enter as a scorer';

/** The label of a sweep's marks. */
const LABEL = 'spike';

/** @param {Preview} preview */
function previewText({ marks, scorers: [scorer] }) {
  if (!scorer) return null;
  const earlier = scorer.earlier_marks ? `, in place of ${scorer.earlier_marks} earlier ones` : '';
  return `${scorer.name} gets ${count(marks, 'mark')} on ${count(scorer.recordings, 'recording')}${earlier}.`;
}

/** Resolves to the id of the trial that was entered, or null.
 * @param {Trial[]} trials To choose from.
 * @param {{jobId?: number, minScore?: number | null}} source Without a job, each recording's newest.
 * @param {AbortSignal} signal */
export async function enterSweeps(trials, { jobId, minScore }, signal) {
  const picker = select(trials.map(({ id, name }) => [id, name]));
  const scope = select([
    ['one', 'This sweep'],
    ['all', 'The newest sweep of each recording in the trial'],
  ]);
  const name = h('input', { value: 'Sweep', required: true, autocomplete: 'off' });
  const least = h('input', { type: 'number', step: 'any', value: minScore });
  const [classRow, outlook] = [h('div'), h('div', { class: 'stack', role: 'status' })];
  let classPicker = select([]);

  const body = () => ({
    source: 'sweeps',
    job_ids: jobId && scope.value === 'one' ? [jobId] : null,
    scorer: name.value,
    min_score: least.value ? least.valueAsNumber : null,
    classes: { [LABEL]: classPicker.value || null },
    replace: true,
  });
  const path = () => `/trials/${picker.value}/imports`;
  let newest = 0;
  async function preview() {
    const ticket = ++newest;
    const shown = await api('POST', path(), { ...body(), preview: true }, { signal }).then(
      (answer) => [!answer.errors && h('p', {}, previewText(answer)), faultList(answer)],
      errorNotice,
    );
    if (ticket === newest) fill(outlook, shown);
  }
  function showTrial() {
    const { mode, classes } = trials[picker.selectedIndex];
    const names = MODES[mode].classes ? classes : [];
    classPicker = select([
      ['', 'No class'],
      ...names.map((n) => /** @type {[string, string]} */ ([n, n])),
    ]);
    classPicker.value = names.find((n) => /^(epileptiform|spike)$/i.test(n)) ?? '';
    classRow.hidden = names.length === 0;
    fill(classRow, field('Class of its marks', classPicker));
  }
  async function enter() {
    await api('POST', path(), body());
    close(picker.value);
  }
  const content = form(
    'Enter the trial',
    enter,
    jobId !== undefined && [field('Trial', picker), field('Take', scope)],
    h('div', { class: 'pair' }, field('Scorer’s name', name), field('Lowest score', least)),
    classRow,
    outlook,
  );
  picker.addEventListener('change', showTrial);
  content.addEventListener('change', preview);
  showTrial();
  const about = `${jobId ? 'The events' : 'The events of each recording’s newest sweep'} become a detector’s marks. Reports compare it with the readers, who do not see its marks.`;
  const { close, closed } = modal({ title: TITLE, signal }, hint(about), content);
  await preview();
  return Number(await closed) || null;
}

/** The same for one sweep, among the trials that have its recording.
 * @param {number} recordingId
 * @param {{jobId: number, minScore: number | null}} source
 * @param {AbortSignal} signal */
export async function enterSweepOf(recordingId, source, signal) {
  /** @type {Trial[]} */
  const all = await listAll(`/trials?recording_id=${recordingId}`, { signal });
  const trials = all.filter(takesImports);
  if (trials.length > 0) return enterSweeps(trials, source, signal);
  const create = h('a', { href: '#/trials/new' }, 'Create one');
  modal(
    { title: TITLE, signal },
    empty('No trial of marks has this recording. ', create, ' first.'),
  );
  return null;
}
