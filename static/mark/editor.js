// Changing the marks of the recording in view: the buttons, keys and status line for that.
import { fill, h } from '../lib/dom.js';
import { count } from '../lib/format.js';
import { MODES } from '../lib/trials.js';
import { clockTime, lengthText } from '../viewer/format.js';
import { RemarkField } from '../viewer/remark-field.js';
import { actionButton, classControls, classLook } from '../viewer/scoring.js';
import { overlaps } from '../viewer/spans.js';
import { newId } from './mark-book.js';

/** @import {RecordingSummary, Trial} from '../lib/types.js' */
/** @import {Shortcut} from '../viewer/keys.js' */
/** @import {Place} from '../viewer/overlay.js' */
/** @import {Viewer} from '../viewer/viewer.js' */
/** @import {MarkBook, OwnMark} from './mark-book.js' */

/** @typedef {object} EditorHost
 * @property {Trial} trial
 * @property {MarkBook} book
 * @property {Viewer} viewer
 * @property {RecordingSummary} recording The one in view.
 * @property {{isOpen: boolean} | null} review While a trainee's is open, nothing can be changed.
 * @property {AbortSignal} signal */

/** Characters of a note that are written over the traces. */
const NOTE_ON_BOX = 24;

/** @param {string} note */
function shortened(note) {
  const characters = [...note.replace(/\s+/g, ' ')];
  return characters.slice(0, NOTE_ON_BOX).join('') + (characters.length > NOTE_ON_BOX ? '…' : '');
}

export class MarkEditor {
  #status = h('span', { class: 'reading-status', role: 'status' });
  #noteButton = actionButton('Note', 'a', () => this.#writeNote());
  #undoButton = actionButton('Undo', 'z', () => this.#revert('undo'));
  #redoButton = actionButton('Redo', 'x', () => this.#revert('redo'));
  #deleteButton = actionButton('Delete', 'Delete', () => this.#delete());

  /** @param {EditorHost} host */
  constructor(host) {
    this.host = host;
    this.note = new RemarkField('Note on this mark', host.signal);
    this.classes = MODES[host.trial.mode].classes
      ? classControls(host.trial, (name) => this.#classify(name))
      : null;
    this.controls = [
      ...(this.classes?.buttons ?? []),
      this.note.element,
      this.#status,
      this.#noteButton,
      this.#undoButton,
      this.#redoButton,
      this.#deleteButton,
    ];
  }

  /** @returns {Shortcut[]} */
  get shortcuts() {
    return [
      ...(this.classes ? [this.classes.shortcut] : []),
      { keys: ['Drag'], help: 'Draw a box on one channel; move a box, or its left or right edge' },
      { keys: ['Alt+Drag'], help: 'Draw a box on top of another' },
      { keys: ['a'], help: 'Write a note on the selected mark', run: () => this.#writeNote() },
      {
        keys: ['Delete', 'Backspace'],
        help: 'Delete the selected mark',
        run: () => this.#delete(),
      },
      { keys: ['z', 'Ctrl+z'], help: 'Undo', run: () => this.#revert('undo') },
      { keys: ['x', 'Ctrl+y', 'Ctrl+Shift+z'], help: 'Redo', run: () => this.#revert('redo') },
    ];
  }

  /** The selected mark, if it may be changed. */
  get #editable() {
    const { recording, book, viewer } = this.host;
    const mark = book.get(viewer.selected);
    return mark && !recording.done && overlaps(mark, viewer.page) ? mark : undefined;
  }

  get #overlay() {
    return this.host.viewer.navigation.overlay;
  }

  /** Keep what is half done: a note being typed, or a box being drawn or held. */
  settle() {
    this.note.close();
    const draft = this.#overlay.takeDraft();
    if (draft) this.#overlay.commit(draft);
  }

  /** Deselect a mark that the reader has paged away from. */
  followPage() {
    const { book, viewer } = this.host;
    const mark = book.get(viewer.selected);
    if (mark && !overlaps(mark, viewer.page)) this.#overlay.choose(null);
  }

  /** Show the book's marks. */
  update() {
    const { viewer, book, trial, recording } = this.host;
    const marks = book.on(recording.id);
    viewer.editable = !recording.done;
    viewer.setBoxes(
      marks.map((mark) => {
        const label = [mark.class, mark.note && `“${shortened(mark.note)}”`].filter(Boolean);
        return { ...mark, ...classLook(trial, mark.class), label: label.join(' ') };
      }),
    );
    const selected = book.get(viewer.selected);
    fill(this.#status, h('b', {}, count(marks.length, 'mark')), ' · ', this.#hint(selected));
    this.#status.title = selected?.note ?? '';
    this.classes?.update(selected?.class, Boolean(this.#editable));
    this.#noteButton.disabled = this.#deleteButton.disabled = !this.#editable;
    this.#undoButton.disabled = recording.done || !book.can('undo', recording.id);
    this.#redoButton.disabled = recording.done || !book.can('redo', recording.id);
  }

  /** @param {OwnMark | undefined} mark */
  #hint(mark) {
    const { done } = this.host.recording;
    if (!mark && done) return 'This recording is done. Reopen it to change its marks.';
    if (!mark) return 'Drag along the channel that shows an event best.';
    const wanted = this.classes && !mark.class && !done ? ': give it a class' : '';
    const note = mark.note ? `“${mark.note}” · ` : '';
    return `${note}${mark.channel} at ${clockTime(mark.start, 2)}, ${lengthText(mark.duration)}${wanted}`;
  }

  /** @param {Place} place */
  add(place) {
    const { viewer, recording } = this.host;
    const { montage } = viewer.settings;
    this.#put({
      id: newId(),
      recording_id: recording.id,
      ...place,
      montage,
      class: null,
      note: null,
      display: viewer.display,
    });
  }

  /** @param {string} id
   * @param {Place} place */
  move(id, place) {
    this.note.close();
    const { book, viewer } = this.host;
    const mark = book.get(id);
    if (!mark) return;
    const montage = place.channel === mark.channel ? mark.montage : viewer.settings.montage;
    const { display } = viewer;
    display.ica_used ||= Boolean(mark.display?.ica_used);
    this.#put({ ...mark, ...place, montage, display });
  }

  /** Select a mark. None changes out of sight.
   * @param {OwnMark} mark */
  goTo({ id, start, duration }) {
    const { viewer } = this.host;
    if (!overlaps({ start, duration }, viewer.page)) {
      viewer.reveal({ start, duration });
    }
    // The box must be there before it can be selected.
    this.update();
    viewer.select(id);
    this.update();
  }

  /** @param {OwnMark} mark */
  #put(mark) {
    this.note.close();
    this.host.book.put(mark);
    this.goTo(mark);
  }

  /** @param {string} name */
  #classify(name) {
    this.settle();
    const mark = this.#editable;
    if (mark && mark.class !== name) this.#put({ ...mark, class: name });
  }

  #writeNote() {
    this.settle();
    const { book } = this.host;
    const mark = this.#editable;
    if (!mark) return;
    this.goTo(mark);
    this.note.open(mark.note, (note, continues) => {
      // If another window deletes the mark meanwhile, the note brings it back.
      book.put({ ...(book.get(mark.id) ?? mark), note }, continues);
      this.update();
    });
  }

  #delete() {
    this.note.close();
    const mark = this.#editable;
    // A box in the making goes in place of the selected one.
    if (this.#overlay.takeDraft()?.kind === 'new' || !mark) return;
    this.host.book.remove(mark);
    this.goTo(mark);
  }

  /** @param {'undo' | 'redo'} way */
  #revert(way) {
    this.note.close();
    // A box in the making, or moved and still held, is the latest change.
    if (this.#overlay.takeDraft()) return;
    const { book, recording, review } = this.host;
    const mark = recording.done || review?.isOpen ? undefined : book.revert(way, recording.id);
    if (mark) this.goTo(mark);
  }
}
