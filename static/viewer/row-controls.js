// Changing one row's sensitivity, from its label or with the keys.
import { popUp } from './dialogs.js';
import { closingButton, field } from './display-menu.js';
import { clamp } from './spans.js';
import { perMillimetre } from './wording.js';

/** @import {Row} from './montage.js' */
/** @import {Pane} from './pane.js' */
/** @import {Sheet} from './sheet.js' */

export class RowControls {
  /** @param {Sheet} sheet
   * @param {Pane} pane
   * @param {{redraw: () => void, say: (text: string) => void}} host
   * @param {AbortSignal} signal */
  constructor(sheet, pane, host, signal) {
    this.sheet = sheet;
    this.pane = pane;
    this.host = host;
    this.signal = signal;
  }

  /** Pick the row above or below. Going past either end picks none.
   * @param {number} direction 1 or -1. */
  pick(direction) {
    const { picked, rows } = this.sheet;
    const row = picked < 0 && direction < 0 ? rows.length - 1 : picked + direction;
    this.sheet.pick(row < rows.length ? row : -1);
    if (rows.length > 0) this.pane.scrollTo(clamp(row, 0, rows.length - 1));
  }

  /** Change the picked row.
   * @param {number} direction 1 makes its trace smaller. */
  step(direction) {
    const row = this.sheet.rows[this.sheet.picked];
    if (!row) return this.host.say('First pick a channel, with Shift and ↑ or ↓.');
    if (!this.#mayChange(row)) return;
    this.sheet.stepSensitivity(row, direction);
    this.host.redraw();
  }

  reset() {
    this.sheet.resetSensitivities();
    this.host.redraw();
  }

  /** @param {number} index */
  showMenu(index) {
    const { sheet, host } = this;
    const row = sheet.rows[index];
    if (!this.#mayChange(row)) return;
    sheet.pick(index);
    /** @param {() => void} close */
    const content = (close) => [
      field(
        `Sensitivity of ${row.label}`,
        [undefined, ...sheet.ladderOf(row)],
        sheet.ownSensitivity(row),
        (value) =>
          value ? perMillimetre(value) : row.kind === 'ecg' ? 'As set for ECG' : 'As the others',
        (value) => {
          sheet.setSensitivity(row, value);
          host.redraw();
        },
      ),
      closingButton(close, ['Reset single channels', () => this.reset()]),
    ];
    popUp(row.label, sheet.labels[index], content, this.signal);
  }

  /** Says why not.
   * @param {Row} row */
  #mayChange(row) {
    if (this.sheet.ladderOf(row).length > 0) return true;
    const fitted = `${row.label} is not a voltage: it is fitted to its row, positive up.`;
    this.host.say(row.unit === 'uV' ? 'This trial fixes the sensitivity.' : fitted);
    return false;
  }
}
