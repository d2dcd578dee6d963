// The rows on the page: their montage, labels and notes, and the sensitivity of each.
import { h } from '../lib/dom.js';
import { traceKey } from './channels.js';
import { MONTAGES } from './montage-data.js';
import { buildMontage, canGive, montageShowing } from './montage.js';
import { isOwn } from './own-montages.js';
import { stepAlong } from './settings.js';
import { perMillimetre } from './wording.js';

/** @import {Channel} from '../lib/types.js' */
/** @import {Montage, Row} from './montage.js' */
/** @import {DisplaySettings} from './settings.js' */

export class Sheet {
  /** @type {Montage} */
  montage = { id: '', rows: [], notes: [] };
  /** One for each row.
   * @type {HTMLElement[]} */
  labels = [];
  /** The row whose sensitivity the keys change, or -1. */
  picked = -1;

  /** @type {Channel[] | null} */
  #channels = null;
  /** A montage that shows one channel for now, leaving the user's own choice alone.
   * @type {{id: string, extra: string} | null} */
  #detour = null;
  /** Microvolts a millimetre, by traceKey(), so that it follows a trace into other montages.
   * @type {Map<string, number>} */
  #own = new Map();
  #ownRecording = 0;

  /** @param {DisplaySettings} settings
   * @param {(row: number) => void} onLabel A row's label has been pressed. */
  constructor(settings, onLabel) {
    this.settings = settings;
    this.onLabel = onLabel;
  }

  get rows() {
    return this.montage.rows;
  }

  /** Of the montage shown; before any is, of the user's choice. */
  get id() {
    return this.montage.id || this.settings.values.montage;
  }

  get title() {
    return [...this.settings.montages, ...MONTAGES].find(({ id }) => id === this.montage.id)?.title;
  }

  /** The rows that have a sensitivity of their own. */
  get changedRows() {
    return this.rows.filter((row) => this.ownSensitivity(row) !== undefined);
  }

  /** Rows keep their own sensitivities for as long as the recording is the same.
   * @param {{id: number, channels: Channel[]} | null} recording */
  setRecording(recording) {
    this.#channels = recording?.channels ?? null;
    this.endDetour();
    if (!recording || recording.id === this.#ownRecording) return;
    this.#ownRecording = recording.id;
    this.#own.clear();
  }

  /** Go for now to a montage that shows a channel, or else add its row.
   * @param {string} channel
   * @param {string | null} [markedIn] The first to try. After someone's own, a built-in one shows. */
  detour(channel, markedIn) {
    const isBuiltIn = (/** @type {{id: string}} */ { id }) => !isOwn(id);
    const offered = this.settings.montages.filter((montage) => !markedIn || isBuiltIn(montage));
    const usual = offered.find(({ id }) => id === this.montage.id) ?? offered[0];
    const id = montageShowing(this.#channels ?? [], channel, [markedIn, usual.id], offered);
    this.#detour = { id: id ?? usual.id, extra: channel };
  }

  endDetour() {
    this.#detour = null;
  }

  /** The next montage that the recording can give. */
  get nextId() {
    const { montages } = this.settings;
    const after = montages.findIndex(({ id }) => id === this.montage.id) + 1;
    const inTurn = [...montages.slice(after), ...montages.slice(0, after)];
    return inTurn.find((montage) => canGive(this.#channels ?? [], montage))?.id;
  }

  /** Build the rows and their labels anew. */
  arrange() {
    const { values, montages: offered } = this.settings;
    const { id, extra } = this.#detour ?? { id: values.montage, extra: null };
    this.montage = this.#channels
      ? buildMontage(this.#channels, id, { extra, offered, naming: values.naming })
      : { id, rows: [], notes: [] };
    this.picked = -1;
    this.labels = this.rows.map((row, index) => this.#labelOf(row, index));
    this.markLabels();
  }

  /** @param {Row} row */
  ownSensitivity = (row) => (this.#own.size > 0 ? this.#own.get(traceKey(row.terms)) : undefined);

  /** In microvolts a millimetre.
   * @param {Row} row */
  sensitivityOf = (row) => this.ownSensitivity(row) ?? this.settings.values[ladderName(row)];

  /** What a row's sensitivity can be set to; nothing where it is fixed, or is not a voltage.
   * @param {Row} row */
  ladderOf(row) {
    const ladder = this.settings.choices(ladderName(row));
    return row.unit === 'uV' && ladder.length > 1 ? ladder : [];
  }

  /** @param {Row} row
   * @param {number | undefined} sensitivity Undefined follows the other rows again. */
  setSensitivity(row, sensitivity) {
    if (sensitivity === undefined) this.#own.delete(traceKey(row.terms));
    else this.#own.set(traceKey(row.terms), sensitivity);
    this.markLabels();
  }

  /** @param {Row} row
   * @param {number} direction 1 makes the trace smaller. */
  stepSensitivity(row, direction) {
    const next = stepAlong(this.ladderOf(row), this.sensitivityOf(row), direction);
    this.setSensitivity(row, next === this.settings.values[ladderName(row)] ? undefined : next);
  }

  resetSensitivities() {
    this.#own.clear();
    this.pick(-1);
  }

  /** @param {number} row */
  pick(row) {
    this.picked = row;
    this.markLabels();
  }

  /** @param {Row} row
   * @param {number} index */
  #labelOf({ label, kind, unit, side }, index) {
    const isVoltage = unit === 'uV';
    const hint = isVoltage
      ? ': set its sensitivity'
      : ` (${unit || 'no unit'}): unfiltered, fitted to its row, positive up`;
    const attributes = {
      type: 'button',
      title: label + hint,
      'data-kind': isVoltage ? kind : 'fitted',
      'data-side': this.settings.values.sideColours && isVoltage && side,
      onclick: () => this.onLabel(index),
    };
    return h('button', attributes, h('span', {}, label));
  }

  /** A label gives any sensitivity that is not the toolbar's. Together they are one stop for Tab. */
  markLabels() {
    this.labels.forEach((label, index) => {
      const row = this.rows[index];
      const differs = this.ownSensitivity(row) || (row.kind === 'ecg' && row.unit === 'uV');
      if (differs) label.dataset.sensitivity = perMillimetre(this.sensitivityOf(row));
      else delete label.dataset.sensitivity;
      label.classList.toggle('picked', index === this.picked);
      label.tabIndex = index === Math.max(0, this.picked) ? 0 : -1;
    });
  }
}

/** @param {Row} row */
const ladderName = (row) => (row.kind === 'ecg' ? 'ecgSensitivity' : 'sensitivity');
