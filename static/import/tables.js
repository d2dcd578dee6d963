// A preview's tables, in which labels, recordings and scorers are put right.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { select } from '../lib/forms.js';
import { card, hint, table } from '../lib/page.js';
import { FORMATS } from './plan.js';

/** @import {RecordingSummary, Trial} from '../lib/types.js' */
/** @import {FileSummary, LabelSummary, Named, Plan, Preview, ScorerSummary} from './plan.js' */

/** @typedef {object} Context
 * @property {Trial} trial
 * @property {RecordingSummary[]} recordings
 * @property {Plan} plan
 * @property {() => void} changed Call it after changing the plan. */

const MOST_ROWS = 100;

/** @param {number} n */
const number = (n) => n.toLocaleString('en');

/** @param {RecordingSummary} recording */
const nameOf = ({ id, name }) => name ?? `Recording ${id}`;

/** All the rows; or of too many, first those that need the user.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => boolean} isOpen */
function fewest(rows, isOpen) {
  if (rows.length <= MOST_ROWS) return rows;
  return [...rows.filter(isOpen), ...rows.filter((row) => !isOpen(row))].slice(0, MOST_ROWS);
}

/** @param {number} total */
const restNote = (total) => total > MOST_ROWS && hint(`And ${number(total - MOST_ROWS)} more.`);

/** Without a value, it asks for one.
 * @param {string} name
 * @param {[string | number, string][]} options
 * @param {string | number | null} value
 * @param {(value: string) => void} onPick */
function picker(name, options, value, onPick) {
  const list = select(options, { 'aria-label': name, 'aria-invalid': value === null && 'true' });
  if (value === null) list.prepend(h('option', { value: '', disabled: true }, 'Choose…'));
  list.value = String(value ?? '');
  list.onchange = () => onPick(list.value);
  return list;
}

/** @param {Preview} preview
 * @param {Context} context */
function labelsCard({ labels, label_count }, { trial, plan, changed }) {
  /** @type {[string, string][]} */
  const classes = trial.classes.map((name) => [`class ${name}`, name]);
  /** @param {LabelSummary} row */
  function becomes({ label, action, class: name }) {
    const now = { class: `class ${name}`, keep: 'keep', leave_out: 'out', unknown: null }[action];
    const title = `Class of ${label ?? 'marks without a label'}`;
    return picker(title, [...classes, ['keep', 'No class'], ['out', 'Leave out']], now, (to) => {
      plan.labels.set(label ?? '', to !== 'out' && (to === 'keep' ? null : to.slice(6)));
      changed();
    });
  }
  const rows = fewest(labels, ({ action }) => action === 'unknown');
  const list = table('Labels', rows, [
    { title: 'Label', cell: ({ label }) => label ?? h('span', { class: 'muted' }, 'None') },
    { title: 'Marks', right: true, cell: ({ marks }) => number(marks) },
    { title: 'Class', cell: becomes },
  ]);
  return labels.length > 0 && card('Labels', list, restNote(label_count));
}

/** @param {Preview} preview
 * @param {Context} context */
function filesCard({ files }, { recordings, plan, changed }) {
  /** @type {[number, string][]} */
  const options = recordings.map((recording) => [recording.id, nameOf(recording)]);
  /** @param {FileSummary} file */
  function recordingOf({ name, format, recording_id, names_several }) {
    if (!format || names_several) return format && 'Named in each row';
    return picker(`Recording of ${name}`, options, recording_id, (id) => {
      for (const file of plan.files) if (file.name === name) file.recording_id = Number(id);
      changed();
    });
  }
  /** @param {FileSummary} file */
  function remover({ name }) {
    const onclick = () => {
      plan.files = plan.files.filter((file) => file.name !== name);
      changed();
    };
    return h('button', { class: 'quiet', 'aria-label': `Leave out ${name}`, onclick }, 'Leave out');
  }
  const given = plan.files.length > 0;
  const rows = fewest(files, (file) => !file.recording_id && !file.names_several);
  const list = table('Files', rows, [
    { title: 'File', cell: ({ name }) => name },
    given && { title: 'Format', cell: ({ format }) => (format ? FORMATS[format] : 'Unreadable') },
    { title: 'Marks', right: true, cell: ({ marks }) => number(marks) },
    given && { title: 'Recording', cell: recordingOf },
    files.length > 1 && given && { title: 'Action', untitled: true, right: true, cell: remover },
  ]);
  return files.length > 0 && card('Files', list, restNote(files.length));
}

/** @param {Preview} preview
 * @param {Context} context */
function namedCard({ recordings: named, files }, { recordings, plan, changed }) {
  if (!files.some(({ names_several }) => names_several)) return false;
  /** @type {[number, string][]} */
  const options = recordings.map((recording) => [recording.id, nameOf(recording)]);
  /** @param {Named} row */
  function recordingOf({ name, recording_id }) {
    const now = recording_id ?? (plan.recordings.has(name) ? 0 : null);
    return picker(`Recording named ${name}`, [...options, [0, 'Leave out']], now, (id) => {
      plan.recordings.set(name, Number(id) || null);
      changed();
    });
  }
  const rows = fewest(named, ({ recording_id }) => !recording_id);
  const list = table('Recordings named in the rows', rows, [
    { title: 'Name', cell: ({ name }) => name },
    { title: 'Marks', right: true, cell: ({ marks }) => number(marks) },
    { title: 'Recording', cell: recordingOf },
  ]);
  return card('Recordings named in the rows', list, restNote(named.length));
}

/** @param {Preview} preview
 * @param {Context} context */
function scorersCard({ scorers }, { plan, changed }) {
  /** @param {ScorerSummary} scorer */
  function renamer({ name, given_name }) {
    const input = h('input', { value: name, 'aria-label': `Name for ${given_name}` });
    input.onchange = () => {
      plan.scorers.set(given_name, input.value.trim() || given_name);
      changed();
    };
    return input;
  }
  const list = table('Scorers', scorers, [
    { title: 'In the files', cell: ({ given_name }) => given_name },
    { title: 'Recordings', right: true, cell: ({ recordings }) => number(recordings) },
    { title: 'Marks', right: true, cell: ({ marks }) => number(marks) },
    { title: 'Name here', cell: renamer },
  ]);
  return scorers.length > 1 && card('Scorers', list);
}

/** @param {Preview} preview
 * @param {Context} context */
function marksCard({ first_marks: marks, marks: total }, { recordings }) {
  const names = new Map(recordings.map((recording) => [recording.id, nameOf(recording)]));
  const list = table('First marks', marks, [
    { title: 'Recording', cell: (mark) => names.get(mark.recording_id) },
    { title: 'Scorer', cell: (mark) => mark.scorer },
    { title: 'Start (s)', right: true, cell: (mark) => mark.start },
    { title: 'Duration (s)', right: true, cell: (mark) => mark.duration },
    { title: 'Channel', cell: (mark) => [mark.channel, ...mark.other_channels].join(', ') },
    { title: 'Label', cell: (mark) => mark.label },
    { title: 'Class', cell: (mark) => mark.class },
    marks.some(({ score }) => score !== null) && {
      title: 'Score',
      right: true,
      cell: (mark) => mark.score,
    },
  ]);
  const rest = total > marks.length && hint(`Of ${count(total, 'mark')}.`);
  return marks.length > 0 && card('First marks', list, rest);
}

/** @param {Preview} preview
 * @param {Context} context */
export const previewTables = (preview, context) =>
  [labelsCard, filesCard, namedCard, scorersCard, marksCard].map((make) => make(preview, context));
