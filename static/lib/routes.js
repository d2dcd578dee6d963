// Which screen belongs to which address, and who may go there.
import { STAFF } from './roles.js';

/** @import {Role, ScreenContext} from './types.js' */
/** @typedef {{show: (root: HTMLElement, context: ScreenContext) => Promise<void>}} Screen */
/** @typedef {{path: string, load: () => Promise<Screen>, roles?: Role[]}} Route */

/** @type {Role[]} */
const ADMINS = ['admin'];

/** The server enforces roles; here they only spare a user a page that could not work.
 * @type {Route[]} */
const ROUTES = [
  { path: '/', load: () => import('../home/screen.js') },
  { path: '/account', load: () => import('../account/screen.js') },
  { path: '/users', load: () => import('../users/screen.js'), roles: ADMINS },
  { path: '/datasets', load: () => import('../datasets/screen.js'), roles: STAFF },
  { path: '/datasets/:dataset', load: () => import('../dataset/screen.js'), roles: STAFF },
  { path: '/recordings/:recording', load: () => import('../preview/screen.js'), roles: STAFF },
  { path: '/trials', load: () => import('../trials/screen.js'), roles: STAFF },
  { path: '/trials/new', load: () => import('../new-trial/screen.js'), roles: ADMINS },
  { path: '/trials/:trial', load: () => import('../trial/screen.js'), roles: STAFF },
  { path: '/trials/:trial/mark', load: () => import('../mark/screen.js') },
  { path: '/trials/:trial/classify', load: () => import('../classify/screen.js') },
  { path: '/trials/:trial/clusters', load: () => import('../cluster/screen.js'), roles: STAFF },
  { path: '/trials/:trial/report', load: () => import('../report/screen.js'), roles: STAFF },
  { path: '/trials/:trial/import', load: () => import('../import/screen.js'), roles: ADMINS },
  { path: '/trials/:trial/export', load: () => import('../export/screen.js'), roles: STAFF },
  { path: '/trials/:trial/edit', load: () => import('../new-trial/screen.js'), roles: ADMINS },
  {
    path: '/trials/:trial/study-report',
    load: () => import('../study-report/screen.js'),
    roles: STAFF,
  },
  { path: '/trials/:trial/rounds', load: () => import('../rounds/screen.js'), roles: STAFF },
  { path: '/trials/:trial/learning', load: () => import('../training/screen.js') },
  { path: '/gold-standards', load: () => import('../gold/list.js'), roles: STAFF },
  { path: '/gold-standards/:gold', load: () => import('../gold/screen.js'), roles: STAFF },
  { path: '/jobs', load: () => import('../jobs/list.js'), roles: STAFF },
  { path: '/jobs/:job', load: () => import('../jobs/screen.js'), roles: STAFF },
];

/** @param {string} hash As in '#/trials/3/mark?recording=5'.
 * @returns {{route: Route, params: Record<string, number>, query: URLSearchParams} | null} */
export function findRoute(hash) {
  const [path, ...rest] = hash.replace(/^#/, '').split('?');
  for (const route of ROUTES) {
    const pattern = route.path.replace(/:(\w+)/g, '(?<$1>\\d{1,15})');
    const match = new RegExp(`^${pattern}$`).exec(path || '/');
    if (!match) continue;
    const named = Object.entries(match.groups ?? {}).map(([name, text]) => [name, Number(text)]);
    return { route, params: Object.fromEntries(named), query: new URLSearchParams(rest.join('?')) };
  }
  return null;
}
