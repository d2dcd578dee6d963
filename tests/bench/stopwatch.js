// Times what a key press costs a page. One stopwatch serves the viewer and its peer.

/** Runs in the page. A lap is the key's handlers, and then the frame that follows: its scripts,
 * the rasterising of every canvas, style, layout and paint. The idle wait for that frame is left
 * out; a wait for samples is not. */
function install() {
  let handled;
  let frameStart;
  let finish;
  const expect = () => (window.lap = new Promise((resolve) => (finish = resolve)));
  const endFrame = () => {
    if (document.querySelector('.viewer:not([data-state=drawn])')) {
      return requestAnimationFrame(endFrame);
    }
    // A canvas only records commands until its pixels are needed.
    for (const canvas of document.querySelectorAll('canvas')) {
      if (canvas.width * canvas.height > 0) canvas.getContext('2d').getImageData(0, 0, 1, 1);
    }
    const done = () => finish(handled + performance.now() - frameStart);
    scheduler.postTask(done, { priority: 'user-blocking' });
  };
  for (const type of ['keydown', 'input']) {
    let start;
    const before = () => {
      if (type === 'keydown' || !window.lap) handled = 0;
      start = performance.now();
      if (!window.lap) {
        expect();
        requestAnimationFrame(() => (frameStart = performance.now()));
      }
    };
    const after = () => {
      handled += performance.now() - start;
      requestAnimationFrame(endFrame);
    };
    addEventListener(type, before, true);
    addEventListener(type === 'input' ? 'change' : type, after);
  }
}

export class Stopwatch {
  /** `timeLaps` runs in the page, and sets `window.lap` to a promise of each lap's milliseconds. */
  static async on(page, timeLaps = install) {
    await page.evaluate(timeLaps);
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    return Object.assign(new Stopwatch(), { page, session });
  }

  async #processorMs() {
    const { metrics } = await this.session.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'TaskDuration').value;
  }

  /** Gives `wall`, the lap, and `cpu`, all the processor time of the page's thread meanwhile. */
  async time(act) {
    await this.session.send('Runtime.evaluate', { expression: 'window.lap = null' });
    const before = await this.#processorMs();
    await act(this.page);
    const { result } = await this.session.send('Runtime.evaluate', {
      expression: 'window.lap',
      awaitPromise: true,
    });
    if (typeof result.value !== 'number') throw new Error('The action did not reach the page');
    // Else this lap's compositing would take a core from the next, which may be the other page's.
    const twoFrames = 'new Promise((go) => requestAnimationFrame(() => requestAnimationFrame(go)))';
    await this.session.send('Runtime.evaluate', { expression: twoFrames, awaitPromise: true });
    return { wall: result.value, cpu: (await this.#processorMs()) - before };
  }

  /** Megabytes in use after collecting garbage: JavaScript, the DOM's heap and ArrayBuffers. */
  async megabytes() {
    await this.session.send('HeapProfiler.collectGarbage');
    const usage = await this.session.send('Runtime.getHeapUsage');
    return (usage.usedSize + usage.embedderHeapUsedSize + usage.backingStorageSize) / 1e6;
  }
}

export function percentile(values, share) {
  return [...values].sort((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}
