// Choosing files: with the picker, or by dropping files and folders.
import { fill, h } from '../lib/dom.js';
import { errorNotice } from '../lib/forms.js';

/** Of files in dropped folders.
 * @type {WeakMap<File, string>} */
const paths = new WeakMap();

/** A folder's name may be a patient's, so it is kept only where files need it to differ.
 * @param {File[]} files */
function withDistinctNames(files) {
  const uses = new Map();
  for (const { name } of files) uses.set(name, (uses.get(name) ?? 0) + 1);
  return files.map((file) => {
    const path = uses.get(file.name) > 1 && paths.get(file);
    return path ? new File([file], path) : file;
  });
}

/** The recordings in a folder and below it, and a BIDS table of participants. Its other files are
 * not meant for upload.
 * @param {FileSystemEntry} entry
 * @returns {Promise<File[]>} */
async function recordingsIn(entry) {
  if (entry.name.startsWith('.')) return [];
  if (entry.isFile) {
    const file = /** @type {FileSystemFileEntry} */ (entry);
    if (!/\.(edf|bdf|rec)$|^participants\.tsv$/i.test(entry.name)) return [];
    const read = await new Promise((resolve, reject) => file.file(resolve, reject));
    paths.set(read, entry.fullPath.slice(1));
    return [read];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return files;
    for (const child of batch) files.push(...(await recordingsIn(child)));
  }
}

/** @param {DataTransfer} transfer Readable only until the first `await`. */
async function droppedFiles(transfer) {
  const found = [...transfer.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? recordingsIn(entry) : (item.getAsFile() ?? []);
  });
  const files = withDistinctNames((await Promise.all(found)).flat());
  if (files.length === 0) throw new Error('What you dropped holds no EDF or BDF file.');
  return files.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** @param {HTMLElement} target Takes the drops; one that missed would make the browser leave.
 * @param {(files: File[]) => void} onFiles */
export function dropZone(target, onFiles) {
  const picker = h('input', { type: 'file', multiple: true, hidden: true });
  picker.onchange = () => {
    onFiles([...(picker.files ?? [])]);
    picker.value = '';
  };
  const problem = h('div', { class: 'outcome' });
  const zone = h(
    'div',
    { class: 'drop-zone row' },
    h('p', {}, 'Drop EDF, EDF+ or BDF files, folders of them, or a table of details here'),
    h('button', { onclick: () => picker.click() }, 'Choose files'),
    picker,
    problem,
  );
  target.ondragover = (event) => {
    event.preventDefault();
    zone.classList.add('over');
  };
  target.ondragleave = () => zone.classList.remove('over');
  target.ondrop = (event) => {
    event.preventDefault();
    zone.classList.remove('over');
    fill(problem);
    if (!event.dataTransfer) return;
    droppedFiles(event.dataTransfer).then(onFiles, (error) => fill(problem, errorNotice(error)));
  };
  return zone;
}
