// The API reference: openapi.json as a page. It needs no sign-in, and nothing from another host.
import { api, apiUrl } from '../lib/api.js';
import { fill, h } from '../lib/dom.js';
import { errorNotice, field } from '../lib/forms.js';
import { card, linkButton, page } from '../lib/page.js';
import { member, membersOf, prose, typeOf } from './schema.js';

/** @import {Child} from '../lib/dom.js' */
/** @import {Schema} from './schema.js' */

/** The first pattern that fits a path gives its section.
 * @type {[RegExp, string][]} */
const SECTIONS = [
  [/jobs|sweep/, 'Jobs and sweeps'],
  [/\/reports\//, 'Reports'],
  [/gold-standards/, 'Gold standards'],
  [/clusterings|comparisons/, 'Clustering'],
  [/\/(imports|export)/, 'Marks in and out'],
  [/\/(rounds|withdrawals|feedback|training)/, 'Adjudication and training'],
  [/\/(annotations|items|classifications|done)/, 'Marks and answers'],
  [/\/trials/, 'Trials'],
  [/\/(datasets|patients)/, 'Datasets'],
  [/\/recordings/, 'Recordings'],
  [/./, 'Users and the server'],
];

/** @param {Record<string, {schema?: Schema}>} content By media type. */
const describeContent = (content = {}) =>
  Object.entries(content).map(([type, { schema }]) =>
    h(
      'div',
      {},
      h('code', {}, type),
      schema && [' ', ...typeOf(schema), ...membersOf(schema)],
      schema?.description && h('p', {}, prose(schema.description)),
    ),
  );

/** @param {string} id
 * @param {Child[]} summary
 * @param {...(Child | Child[])} body */
const entry = (id, summary, ...body) =>
  h(
    'details',
    { id, class: 'entry' },
    h('summary', {}, summary),
    h('div', { class: 'stack tight' }, ...body),
  );

/** @param {string} method
 * @param {string} path
 * @param {Schema} operation
 * @param {Schema} components */
function routeEntry(method, path, operation, components) {
  const { summary, description, parameters = [], requestBody, responses } = operation;
  const query = parameters
    .map((/** @type {Schema} */ p) => components.parameters[p.$ref?.split('/').at(-1)] ?? p)
    .map((/** @type {Schema} */ p) => member(p.name, p.schema, p.required, p.description));
  const answers = Object.entries(responses)
    .filter(([status]) => status !== 'default')
    .flatMap(([status, { description, content }]) => [
      h('h3', {}, `${status}: `, prose(description)),
      ...describeContent(content),
    ]);
  return entry(
    `${method}${path}`.replace(/\W+/g, '-'),
    [
      h('code', { class: 'member' }, `${method.toUpperCase()} ${path}`),
      ' ',
      h('span', { class: 'muted' }, summary),
    ],
    h('p', {}, prose(description)),
    query.length > 0 && [h('h3', {}, 'Query'), h('ul', { class: 'members' }, query)],
    requestBody && [h('h3', {}, 'Body'), ...describeContent(requestBody.content)],
    answers,
  );
}

/** @param {Schema} description */
function sectionsOf({ paths, components }) {
  /** @type {Map<string, HTMLElement[]>} */
  const sections = new Map(SECTIONS.map(([, title]) => [title, []]));
  for (const [path, methods] of Object.entries(paths).sort(([a], [b]) =>
    a.localeCompare(b, 'en'),
  )) {
    const [, title = ''] = SECTIONS.find(([pattern]) => pattern.test(path)) ?? [];
    for (const [method, operation] of Object.entries(methods)) {
      if (method !== 'parameters')
        sections.get(title)?.push(routeEntry(method, path, operation, components));
    }
  }
  const schemas = Object.entries(components.schemas)
    .sort(([a], [b]) => a.localeCompare(b, 'en'))
    .map(([name, schema]) =>
      entry(
        `schema-${name}`,
        [h('code', { class: 'member' }, name)],
        h('p', {}, schema.description ? prose(schema.description) : typeOf(schema)),
        membersOf(schema),
      ),
    );
  return [...[...sections].reverse(), /** @type {const} */ (['Objects', schemas])].map(
    ([title, entries]) => card(title, h('div', {}, entries)),
  );
}

/** @param {HTMLElement[]} sections
 * @param {string} search */
function filter(sections, search) {
  const words = search.toLowerCase().split(/\s+/);
  for (const section of sections) {
    const entries = [...section.querySelectorAll('details')];
    for (const one of entries)
      one.hidden = !words.every((word) => one.textContent.toLowerCase().includes(word));
    section.hidden = entries.every(({ hidden }) => hidden);
  }
}

async function show() {
  const description = await api('GET', '/openapi.json');
  const sections = sectionsOf(description);
  const search = h('input', { type: 'search', oninput: () => filter(sections, search.value) });
  const heading = {
    title: 'API reference',
    intro: prose(
      `Send \`Authorization: Bearer TOKEN\`, with a token from your account’s page. ${description.info.description}`,
    ),
    actions: [
      linkButton(apiUrl('/openapi.json'), 'openapi.json'),
      linkButton('./', 'Go to eegnet'),
    ],
  };
  fill(
    document.body,
    h(
      'main',
      { class: 'screen' },
      page(heading, field('Search routes and fields', search), sections),
    ),
  );
  const openLinked = () => {
    const linked = document.getElementById(location.hash.slice(1));
    if (!(linked instanceof HTMLDetailsElement)) return;
    filter(sections, (search.value = ''));
    linked.open = true;
    linked.scrollIntoView();
  };
  addEventListener('hashchange', openLinked);
  openLinked();
}

document.documentElement.dataset.theme = matchMedia('(prefers-color-scheme: dark)').matches
  ? 'dark'
  : 'light';
show().catch((error) => fill(document.body, errorNotice(error)));
