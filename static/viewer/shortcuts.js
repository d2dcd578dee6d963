// The viewer's own keys. None is a digit or one of "qwertyuiop", which classes take.
import { printPage, savePage } from './picture.js';
import { stepAlong } from './settings.js';

/** @import {Shortcut} from './keys.js' */
/** @import {Viewer} from './viewer.js' */

/** Keys come in pairs: back, then on.
 * @param {number} which */
const direction = (which) => (which % 2 ? 1 : -1);

/** @param {Viewer} viewer
 * @returns {Shortcut[]} */
const moving = (viewer) => [
  {
    keys: ['ArrowLeft', 'ArrowRight', 'PageUp', 'PageDown'],
    help: 'Previous or next page',
    repeats: true,
    run: (which) => viewer.navigation.turn(direction(which)),
  },
  {
    keys: ['Shift+ArrowLeft', 'Shift+ArrowRight'],
    help: 'One second back or on; so does the wheel',
    repeats: true,
    run: (which) => viewer.navigation.step(direction(which)),
  },
  {
    keys: ['Home', 'End'],
    help: 'First or last page',
    run: (end) => viewer.goTo(end ? Infinity : 0),
  },
  {
    keys: [' '],
    help: 'Auto-page, until any key or click',
    run: () => viewer.navigation.pager.toggle(),
  },
  { keys: ['g'], help: 'Go to a time', run: () => viewer.navigation.goToTypedTime() },
  {
    keys: ['b', 'n', 'Ctrl+ArrowLeft', 'Ctrl+ArrowRight'],
    help: 'Previous or next mark',
    run: (which) => viewer.navigation.stepMark(direction(which)),
  },
];

/** @param {Viewer} viewer
 * @returns {Shortcut[]} */
function showing(viewer) {
  /** @param {'sensitivity' | 'seconds' | 'speed'} name
   * @param {number} way */
  const step = (name, way) => {
    const ladder = viewer.allowed.choices(name).filter((value) => value !== null);
    if (ladder.length === 1) return viewer.say('This trial fixes that setting.');
    ladder.sort((a, b) => a - b);
    viewer.change({ [name]: stepAlong(ladder, viewer.settings[name] ?? 0, way) });
  };
  return [
    {
      keys: ['ArrowUp', 'ArrowDown'],
      help: 'Larger or smaller traces',
      repeats: true,
      run: (which) => step('sensitivity', direction(which)),
    },
    {
      keys: ['Shift+ArrowUp', 'Shift+ArrowDown'],
      help: 'Pick a channel',
      repeats: true,
      run: (which) => viewer.rowControls.pick(direction(which)),
    },
    {
      keys: ['[', ']'],
      help: 'Make it smaller or larger',
      run: (which) => viewer.rowControls.step(-direction(which)),
    },
    { keys: ['\\'], help: 'Reset single channels', run: () => viewer.rowControls.reset() },
    {
      keys: ['+', '-', '='],
      help: 'Fewer or more seconds a page',
      run: (which) =>
        viewer.settings.speed
          ? step('speed', -direction(which))
          : step('seconds', direction(which)),
    },
    { keys: ['m'], help: 'Next montage', run: () => viewer.nextMontage() },
    { keys: ['Ctrl+s'], help: 'Save the page as PNG', run: () => savePage(viewer) },
    { keys: ['Ctrl+p'], help: 'Print the page', run: () => printPage(viewer) },
    { keys: ['?'], help: 'This list', run: () => viewer.showHelp() },
  ];
}

/** @param {string} group
 * @param {Shortcut[]} shortcuts */
const under = (group, shortcuts) => shortcuts.map((shortcut) => ({ group, ...shortcut }));

/** @param {Viewer} viewer
 * @returns {Shortcut[]} */
export const viewerShortcuts = (viewer) => [
  ...under('Moving', moving(viewer)),
  ...under('Display', showing(viewer)),
  ...under('Tools', viewer.tools.shortcuts),
];
