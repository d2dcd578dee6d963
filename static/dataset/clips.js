// Cutting clips from a table of times, after a preview.
import { api, listAll } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { errorNotice, field, modal, outcome, select } from '../lib/forms.js';
import { hint, table } from '../lib/page.js';
import { exactLength, exactTime } from '../preview/clips.js';
import { faultList } from './faults.js';

/** @typedef {{row: number, name: string, parent: string | null, start: number, duration: number}} PlannedClip */

const ROWS_SHOWN = 8;

/** @param {PlannedClip[]} clips */
const clipTable = (clips) => [
  table('Clips to cut', clips.slice(0, ROWS_SHOWN), [
    { title: 'Row', cell: ({ row }) => row },
    { title: 'Clip', cell: ({ name }) => name },
    { title: 'From', cell: ({ parent }) => parent },
    { title: 'Start', right: true, cell: ({ start }) => exactTime(start) },
    { title: 'Seconds', right: true, cell: ({ duration }) => exactLength(duration) },
  ]),
  clips.length > ROWS_SHOWN && hint(`And ${count(clips.length - ROWS_SHOWN, 'more clip')}.`),
];

/** Resolves once the dialog has closed and any cutting has ended: true if clips were cut.
 * @param {number} datasetId Takes the clips.
 * @returns {Promise<boolean>} */
export async function clipsFromTable(datasetId) {
  /** @type {{id: number, name: string, recordings: number}[]} */
  const datasets = (await listAll('/datasets')).filter(({ recordings }) => recordings > 0);
  const source = select(datasets.map(({ id, name }) => [id, name]));
  if (datasets.some(({ id }) => id === datasetId)) source.value = String(datasetId);
  const picker = h('input', { type: 'file' });
  const length = h('input', { inputmode: 'decimal', size: 6, autocomplete: 'off' });
  const preview = h('div', { class: 'stack', 'aria-live': 'polite' });
  const result = outcome();
  /** Held in memory, so that what is cut is what was previewed.
   * @type {Blob | null} */
  let bytes = null;
  let cutting = Promise.resolve(false);
  let newest = 0;

  async function refresh() {
    if (!bytes) return;
    const [ticket, body] = [++newest, bytes];
    const query = new URLSearchParams({ from_dataset: source.value || String(datasetId) });
    if (length.value.trim()) query.set('duration', length.value.trim().replace(',', '.'));
    const path = `/datasets/${datasetId}/clips?${query}`;
    fill(result.element);
    fill(preview, hint('Reading the table…'));
    const cut = async () => {
      const request = api('POST', path, body);
      cutting = request.then(Boolean, () => false);
      await request;
      close();
    };
    const content = await api('POST', `${path}&preview=true`, body).then(
      ({ clips, errors, warnings, faults }) => [
        faultList({ faults, errors, warnings }),
        ...(clips.length > 0 ? clipTable(clips) : []),
        errors > 0
          ? hint('Mend the table and choose it again.')
          : h(
              'div',
              { class: 'row' },
              result.button(`Cut ${count(clips.length, 'clip')}`, cut, { class: 'primary' }),
            ),
      ],
      (error) => [errorNotice(error)],
    );
    if (ticket === newest) fill(preview, content);
  }

  // Choosing the same file again, once mended, must count as a change.
  picker.onclick = () => (picker.value = '');
  picker.onchange = async () => {
    const file = picker.files?.[0];
    if (file) bytes = new Blob([await file.arrayBuffer()]);
    await refresh();
  };
  source.onchange = length.oninput = refresh;
  const { close, closed } = modal(
    { title: 'Cut clips from a table', wide: true },
    hint(
      'A clip a row, with the columns recording, start, and duration or end. A centre can stand ',
      'in for the start. Columns called name and state are taken too, and any others as labels.',
    ),
    h(
      'div',
      { class: 'columns' },
      field('Cut from', source),
      field('Seconds, where a row gives none', length),
    ),
    field('Table of times', picker),
    preview,
    result.element,
  );
  await closed;
  return cutting;
}
