// The viewer's own keys. None is a digit or one of "qwertyuiop", which classes take.
import { CHOICES } from './settings.js';
import { clamp } from './spans.js';

/** @import {Shortcut} from './keys.js' */
/** @import {Viewer} from './viewer.js' */

/** @param {Viewer} viewer
 * @returns {Shortcut[]} */
export function viewerShortcuts(viewer) {
  /** @param {'sensitivity' | 'seconds'} name
   * @returns {(which: number) => void} The first key steps down, the second up. */
  const stepper = (name) => (which) => {
    const choices = CHOICES[name];
    const next = choices.indexOf(viewer.settings[name]) + (which % 2 ? 1 : -1);
    viewer.change({ [name]: choices[clamp(next, 0, choices.length - 1)] });
  };
  return [
    {
      keys: ['ArrowLeft', 'ArrowRight', 'PageUp', 'PageDown'],
      help: 'Previous or next page',
      repeats: true,
      run: (which) => viewer.turn(which % 2 ? 1 : -1),
    },
    {
      keys: ['Shift+ArrowLeft', 'Shift+ArrowRight'],
      help: 'One second back or on',
      repeats: true,
      run: (which) => viewer.goTo(viewer.page.start + (which ? 1 : -1)),
    },
    {
      keys: ['Home', 'End'],
      help: 'First or last page',
      run: (which) => viewer.goTo(which ? Infinity : 0),
    },
    {
      keys: ['ArrowUp', 'ArrowDown'],
      help: 'Larger or smaller traces',
      repeats: true,
      run: stepper('sensitivity'),
    },
    { keys: ['+', '-', '='], help: 'Fewer or more seconds a page', run: stepper('seconds') },
    { keys: ['m'], help: 'Next montage', run: () => viewer.nextMontage() },
    ...viewer.tools.shortcuts,
    { keys: ['?'], help: 'This list', run: () => viewer.showHelp() },
  ];
}
