// A slip of the finger, timed inside the page so that a slow machine cannot stretch it.

/** Presses a key twice at once, and again the moment that the next page of traces is drawn. */
export const strikeAgainWhenDrawn = (page, key) =>
  page.evaluate(async (key) => {
    const strike = () =>
      document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    const viewer = document.querySelector('.viewer');
    strike();
    strike();
    await new Promise((resolve) => {
      const check = () => viewer.dataset.state === 'drawn' && resolve();
      new MutationObserver(check).observe(viewer, { attributes: true });
    });
    strike();
  }, key);
