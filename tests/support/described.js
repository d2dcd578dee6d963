// Holds the server's real answers to schema/openapi.json. Every test's Client calls it.
import assert from 'node:assert/strict';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import { root } from './program.js';

/** A member that is not described is a fault, unless the schema speaks of further ones. */
function closeObjects(key, value) {
  const listsMembers = value?.type?.includes?.('object') && value.properties;
  return listsMembers ? { additionalProperties: false, ...value } : value;
}

const description = JSON.parse(readFileSync(join(root, 'schema', 'openapi.json')), closeObjects);

/** With `name` as in "GET /api/v1/trials/{id}". */
export const operations = Object.entries(description.paths).flatMap(([path, methods]) =>
  Object.entries(methods)
    .filter(([method]) => method !== 'parameters')
    .map(([method, { responses }]) => ({
      name: `${method.toUpperCase()} ${path}`,
      pattern: new RegExp(
        `^${method.toUpperCase()} ${path.replace(/\{(\w+)\}/g, (_, part) => (['uuid', 'name'].includes(part) ? '[^/]+' : '\\d+'))}$`,
      ),
      responses,
    })),
);

const ajv = new Ajv({
  strict: false,
  validateFormats: false,
  validateSchema: false,
  inlineRefs: false,
  code: { optimize: false },
});
ajv.addSchema({ components: description.components }, 'api');

const validators = new Map();
function validatorOf(schema) {
  if (!validators.has(schema)) {
    const text = JSON.stringify(schema).replaceAll('"#/components/', '"api#/components/');
    validators.set(schema, ajv.compile(JSON.parse(text)));
  }
  return validators.get(schema);
}

const answered = new Set();

/** tests/run.js names a file, and fails if any route never gave a good answer. */
function noteAnswered(name) {
  if (answered.has(name) || !process.env.EEGNET_ANSWERED) return;
  answered.add(name);
  appendFileSync(process.env.EEGNET_ANSWERED, `${name}\n`);
}

/** `answer` is {status, headers, body}, with a JSON body parsed. */
export function assertDescribed(method, url, { status, headers, body }) {
  const request = `${method} ${new URL(url).pathname}`;
  const operation = operations.find(({ pattern }) => pattern.test(request));
  if (method === 'HEAD' || (!operation && status >= 400)) return;
  const what = `${request} gave ${status}`;
  const response =
    status < 400 ? operation?.responses[status] : description.components.responses.Error;
  assert.ok(response, `${what}, which is not described`);
  const type = headers.get('content-type')?.split(';')[0];
  const content = response.content?.[type];
  assert.ok(type ? content : !response.content, `${what} with ${type}, which is not described`);
  if (type === 'application/json' && content.schema) {
    const validate = validatorOf(content.schema);
    if (!validate(body)) {
      const faults = validate.errors.map(
        (e) => `${e.instancePath} ${e.message} ${JSON.stringify(e.params)}`,
      );
      assert.fail(`${what}, not as described: ${faults.join('; ')}`);
    }
  }
  if (status < 400) noteAnswered(operation.name);
}
