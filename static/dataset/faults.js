// The faults that an import found, by file, row and column. Shared by every preview.
import { h } from '../lib/dom.js';
import { count } from '../lib/format.js';

/** @typedef {object} Fault
 * @property {string | null} [file]
 * @property {number | null} row
 * @property {number | null} column From 1.
 * @property {string} message
 * @property {'error' | 'warning'} severity */

/** The counts include faults beyond those listed.
 * @typedef {{faults: Fault[], errors?: number, warnings?: number}} Faults */

/** As a spreadsheet heads it: 1 is A, 27 is AA.
 * @param {number} column
 * @returns {string} */
const letters = (column) =>
  column > 0
    ? letters(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26))
    : '';

/** @param {Fault} fault */
function item({ file, row, column, message }) {
  const parts = [file, row && `row ${row}`, column && `column ${column} (${letters(column)})`];
  const place = parts.filter(Boolean).join(', ');
  const lead = file ? place : place.replace(/^./, (first) => first.toUpperCase());
  return h('li', {}, lead && h('strong', {}, `${lead}: `), message);
}

/** @param {Fault[]} faults
 * @param {Fault['severity']} severity
 * @param {number} [total] */
function section(faults, severity, total) {
  const listed = faults.filter((fault) => fault.severity === severity);
  if (listed.length === 0) return null;
  const all = Math.max(total ?? 0, listed.length);
  const isError = severity === 'error';
  const title = `${count(all, severity)}${isError ? ' to mend first. Nothing is stored.' : ''}`;
  return h(
    'div',
    { class: `notice ${isError ? 'error' : 'warn'} stack tight`, role: isError && 'alert' },
    h('strong', {}, title),
    h(
      'ul',
      { class: 'faults', tabindex: 0, 'aria-label': isError ? 'Errors' : 'Warnings' },
      listed.map(item),
      all > listed.length && h('li', {}, `And ${(all - listed.length).toLocaleString('en')} more.`),
    ),
  );
}

/** Errors, then warnings; null where there are none.
 * @param {Faults | Fault[]} answer An import's answer, or only its list. */
export function faultList(answer) {
  const { faults, errors, warnings } = Array.isArray(answer) ? { faults: answer } : answer;
  if (faults.length === 0) return null;
  return h(
    'div',
    { class: 'stack tight' },
    section(faults, 'error', errors),
    section(faults, 'warning', warnings),
  );
}
