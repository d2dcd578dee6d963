// Getting the page in view on to the screen: once a frame at most, and never with stale samples.
import { blanksOf, clampStart, filterAhead, linesOf, reachOf, startAfterTurn } from './page.js';
import { paintBlankPaper, paintPage, paintScaleBar } from './paint.js';
import { endOf, union } from './spans.js';

/** @import {Line} from './paint.js' */
/** @import {Pane} from './pane.js' */
/** @import {Chunk} from './samples.js' */
/** @import {Source} from './source.js' */
/** @import {Status} from './status.js' */
/** @import {Drawn} from './tools/toolbox.js' */
/** @import {Viewer} from './viewer.js' */

/** @typedef {object} DrawingHost
 * @property {Viewer} viewer Not read until its constructor has returned.
 * @property {Pane} pane
 * @property {Source} source
 * @property {Status} status
 * @property {() => void} finish Called after each drawing, with or without traces. */

export class Drawing {
  /** As last drawn, one for each row.
   * @type {(Line | null)[]} */
  lines = [];
  /** Counts what has been asked for, so that a late answer to an earlier request is ignored. */
  #requests = 0;
  #frame = 0;

  /** @param {DrawingHost} host
   * @param {AbortSignal} signal */
  constructor(host, signal) {
    this.host = host;
    this.signal = signal;
  }

  /** All changes within one frame share one drawing. */
  request() {
    this.#requests++;
    if (this.#frame) return;
    this.#frame = requestAnimationFrame(() => {
      this.#frame = 0;
      if (!this.signal.aborted) this.#draw();
    });
  }

  now() {
    this.#requests++;
    this.#draw();
  }

  /** At a fixed speed, the page's length follows from this. */
  measure() {
    this.host.viewer.tools.layOut();
    this.host.pane.measure();
  }

  /** @param {Chunk[]} [arrived] The page's samples, just loaded. */
  #draw(arrived) {
    const { viewer, pane, source, status } = this.host;
    const asked = pane.seconds;
    this.measure();
    const { recording, settings, page, rows, tools } = viewer;
    Object.assign(pane, { start: page.start, seconds: page.duration });
    /** @type {Drawn | null} */
    let drawn = null;
    const chunks =
      recording &&
      ((page.duration === asked && arrived) ||
        source.samples.get(recording, ...reachOf(page.start, settings)));
    if (!recording || !chunks) {
      paintBlankPaper(pane);
    } else if (Array.isArray(chunks)) {
      const shown = tools.transform(chunks);
      this.lines = linesOf(pane, rows, shown, settings, (row) => viewer.gainOf(row));
      drawn = { rows, chunks: shown, lines: this.lines };
      paintPage(pane, blanksOf(recording, page), this.lines);
      paintScaleBar(pane, settings.sensitivity, viewer.pixelsPerMm);
      if (pane.width > 0) viewer.seen = union([...viewer.seen, page]);
      status.set('drawn', recording, page);
      const [from] = reachOf(page.start - page.duration, settings);
      source.samples.prefetch(recording, from, endOf(page) + 2 * page.duration);
      const ticket = this.#requests;
      setTimeout(() => ticket === this.#requests && this.#filterNextPage());
    } else {
      paintPage(pane, blanksOf(recording, page), []);
      status.set('loading', recording, page);
      const ticket = this.#requests;
      chunks.then(
        (loaded) => ticket === this.#requests && this.#draw(loaded),
        (error) => ticket === this.#requests && this.#fail(error),
      );
    }
    tools.paint(drawn);
    this.host.finish();
  }

  /** While the reader looks at this one. */
  #filterNextPage() {
    const { viewer, pane, source } = this.host;
    const { recording, settings, page, rows, tools } = viewer;
    if (!recording || this.signal.aborted) return;
    const start = clampStart(recording, startAfterTurn(recording, page, 1), page.duration);
    const chunks = source.samples.peek(recording, ...reachOf(start, settings));
    if (chunks?.length)
      filterAhead(pane, rows, tools.transform(chunks), settings, { ...page, start });
  }

  /** @param {unknown} error */
  #fail(error) {
    this.host.status.fail(error, () => this.request());
    this.host.finish();
  }
}
