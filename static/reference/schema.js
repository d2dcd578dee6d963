// A JSON Schema of openapi.json, in words and nested lists.
import { h } from '../lib/dom.js';

/** @import {Child} from '../lib/dom.js' */
/** @typedef {Record<string, any>} Schema */

/** Backticks mark code.
 * @param {string} [text] */
export const prose = (text = '') =>
  text.split('`').map((part, i) => (i % 2 ? h('code', {}, part) : part));

/** @param {Child[][]} parts
 * @param {string} separator */
const joined = (parts, separator) => parts.flatMap((part, i) => (i ? [separator, ...part] : part));

/** @param {Schema} schema
 * @returns {Child[]} */
export function typeOf(schema) {
  const name = schema.$ref?.split('/').at(-1);
  if (name) return [h('a', { href: `#schema-${name}` }, name)];
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices) return joined(choices.map(typeOf), ' or ');
  if (schema.enum)
    return joined(
      schema.enum.map((/** @type {unknown} */ value) => [h('code', {}, String(value))]),
      ', ',
    );
  const one = (/** @type {string} */ type) => {
    if (type === 'array') return ['list of ', ...typeOf(schema.items ?? {})];
    const isMap = type === 'object' && typeof schema.additionalProperties === 'object';
    return isMap
      ? ['map of ', ...typeOf(schema.additionalProperties)]
      : [type === 'string' ? (schema.format ?? type) : type];
  };
  return joined([schema.type ?? 'anything'].flat().map(one), ' or ');
}

/** @param {Schema} schema */
function boundsOf({ minimum, maximum, maxLength, default: usual }) {
  const notes = [
    minimum !== undefined && `from ${minimum}`,
    maximum !== undefined && `up to ${maximum}`,
    maxLength !== undefined && `up to ${maxLength} characters`,
    usual !== undefined && `default ${usual}`,
  ];
  return notes.map((note) => note && `, ${note}`);
}

/** @param {string} name
 * @param {Schema} schema
 * @param {boolean} isRequired
 * @param {string} [description] */
export function member(name, schema, isRequired, description = schema.description) {
  return h(
    'li',
    {},
    h('code', { class: 'member' }, name),
    h(
      'span',
      { class: 'muted' },
      ' ',
      typeOf(schema),
      boundsOf(schema),
      !isRequired && ', optional',
    ),
    description ? h('div', {}, prose(description)) : null,
    membersOf(schema),
  );
}

/** Those of the objects that it is, or holds; named schemas are listed in their own place.
 * @param {Schema} schema
 * @returns {HTMLElement[]} */
export function membersOf(schema) {
  const { properties = {}, required = [], items, additionalProperties, oneOf, anyOf } = schema;
  const own = Object.entries(properties).map(([name, value]) =>
    member(name, value, required.includes(name)),
  );
  const inner = [items, additionalProperties, ...(oneOf ?? anyOf ?? [])].filter(
    (part) => typeof part === 'object',
  );
  return [...(own.length ? [h('ul', { class: 'members' }, own)] : []), ...inner.flatMap(membersOf)];
}
