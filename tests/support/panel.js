// A small classifying trial with planted answers, for the tests of rounds and gold standards.
import { clip, finish, mark, openTrial } from './study.js';

export const CLASSES = { a: 'artifact', n: 'normal', e: 'epileptiform' };

/** A finished marking trial of two clips, with `clustering_id`. The first has events at 1, 2, ...
 * seconds; the second has none. */
export async function markedEvents(admin, markers, events) {
  const trial = await openTrial(admin, markers, { files: [clip(), clip()] });
  for (const marker of markers) {
    for (let start = 1; start <= events; start++) await mark(marker, trial, { start });
    await finish(marker, trial);
  }
  const { id } = await admin.post(`${trial.path}/clusterings`, { min_scorers: markers.length });
  return { ...trial, clustering_id: id };
}

/** The scorer's items, in order of time. */
export const itemsOf = async (scorer, trial) =>
  (await scorer.list(`${trial.path}/items`)).sort((a, b) => a.start - b.start);

export const answerPath = (trial, item) => `${trial.path}/items/${item.id}/classification`;

/** A letter an item, in order of time: one of CLASSES, x for "cannot read", or - for no answer.
 * `reasons` is by the item's start. Gives the items as they were. */
export async function answer(scorer, trial, letters, reasons = {}) {
  const items = await itemsOf(scorer, trial);
  for (const [i, letter] of [...letters].entries()) {
    const given = letter === 'x' ? { cannot_read: true } : { class: CLASSES[letter] };
    const body = { ...given, reason: reasons[items[i].start], reading_ms: 4000 };
    if (letter !== '-') await scorer.put(answerPath(trial, items[i]), body);
  }
  return items;
}

/** An open trial in which each scorer has given their row of letters. */
export async function answeredTrial(admin, scorers, { clustering_id }, rows, reasons = []) {
  const trial = await openTrial(admin, scorers, { clustering_id });
  for (const [s, row] of rows.entries()) await answer(scorers[s], trial, row, reasons[s]);
  return trial;
}
