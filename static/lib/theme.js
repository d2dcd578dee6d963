// Light or dark. The choice shows as data-theme on the root element, where the style sheets read it.
import { h } from './dom.js';
import { recall, remember } from './preferences.js';

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

/** Fires 'change' after the theme has, for whatever paints on a canvas. */
export const themeEvents = new EventTarget();

export const isDark = () => document.documentElement.dataset.theme === 'dark';

/** The user's choice, or else the system's. */
export function applyTheme() {
  const dark = (recall('theme') ?? (systemIsDark.matches ? 'dark' : 'light')) === 'dark';
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  themeEvents.dispatchEvent(new Event('change'));
}

export function themeButton() {
  const onclick = () => {
    remember('theme', isDark() ? 'light' : 'dark');
    applyTheme();
  };
  const button = h('button', { class: 'quiet', onclick });
  const label = () => (button.textContent = isDark() ? 'Light theme' : 'Dark theme');
  themeEvents.addEventListener('change', label);
  label();
  return button;
}

systemIsDark.addEventListener('change', applyTheme);
