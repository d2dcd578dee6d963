// Choosing files of marks: with a picker, or by dropping files and folders.
import { h } from '../lib/dom.js';
import { marksAmong } from './pick.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Picked} from './pick.js' */

/** `skipped` counts a folder's other files.
 * @typedef {{files: Picked[], skipped: number}} Chosen */

/** @param {FileSystemEntry} entry
 * @returns {Promise<Picked[]>} */
async function filesBelow(entry) {
  if (entry.name.startsWith('.')) return [];
  if (entry.isFile) {
    const found = /** @type {FileSystemFileEntry} */ (entry);
    const file = await new Promise((resolve, reject) => found.file(resolve, reject));
    return [{ path: entry.fullPath.slice(1), file }];
  }
  const folder = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {() => Promise<FileSystemEntry[]>} */
  const nextBatch = () => new Promise((resolve, reject) => folder.readEntries(resolve, reject));
  const below = [];
  for (let batch; (batch = await nextBatch()).length > 0;) below.push(...batch);
  return (await Promise.all(below.map(filesBelow))).flat();
}

/** Files that were named one by one are all meant; those of a folder are not.
 * @param {File[]} named
 * @param {Picked[]} inFolders
 * @returns {Promise<Chosen>} */
async function choose(named, inFolders) {
  const marks = await marksAmong(inFolders);
  const files = [...named.map((file) => ({ path: file.name, file })), ...marks];
  if (files.length === 0) throw new Error('That folder holds no file of marks.');
  files.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
  return { files, skipped: inFolders.length - marks.length };
}

/** @param {DataTransfer} transfer Readable only until the first `await`. */
async function dropped(transfer) {
  const [named, folders] = /** @type {[File[], FileSystemEntry[]]} */ ([[], []]);
  for (const item of transfer.items) {
    const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) folders.push(entry);
    else if (file) named.push(file);
  }
  return choose(named, (await Promise.all(folders.map(filesBelow))).flat());
}

/** @param {HTMLElement} target Takes the drops; one that missed would make the browser leave.
 * @param {(chosen: Promise<Chosen>) => void} onChosen
 * @param {Child} otherWay A further button. */
export function chooser(target, onChosen, otherWay) {
  /** @param {string} text
   * @param {boolean} webkitdirectory */
  function picker(text, webkitdirectory) {
    const input = h('input', { type: 'file', multiple: true, hidden: true, webkitdirectory });
    input.onchange = () => {
      const files = [...(input.files ?? [])];
      const withPaths = files.map((file) => ({ path: file.webkitRelativePath, file }));
      onChosen(webkitdirectory ? choose([], withPaths) : choose(files, []));
      input.value = '';
    };
    return [h('button', { onclick: () => input.click() }, text), input];
  }
  const zone = h(
    'div',
    { class: 'drop-zone stack' },
    h('p', {}, 'Drop files or a folder here: BIDS events, MNE, EDF+, Temple, SzCORE or plain CSV'),
    h(
      'div',
      { class: 'row', style: { 'justify-content': 'center' } },
      picker('Choose files', false),
      picker('Choose a folder', true),
      otherWay,
    ),
  );
  const hover = (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    zone.classList.toggle('over', event.type === 'dragover');
  };
  target.ondragover = target.ondragleave = hover;
  target.ondrop = (event) => {
    hover(event);
    if (event.dataTransfer) onChosen(dropped(event.dataTransfer));
  };
  return zone;
}

/** The bytes as they are, since only the server can tell their encoding.
 * @param {Blob} file
 * @returns {Promise<string>} */
export function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split('base64,')[1] ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}
