// Starts the program on a free loopback port, and talks to it as its users would.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { assertDescribed } from './described.js';
import { eegnet, program, scratch } from './program.js';

/** One user's way into the API. Paths are relative to /api/v1. */
export class Client {
  constructor(server, headers = {}) {
    this.server = server;
    this.headers = headers;
  }

  /** Gives {status, headers, body}. A body of bytes or a string is sent as it is; else as JSON. */
  async send(method, path, body, headers = {}) {
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(`${this.server.url}/api/v1${path}`, {
      method,
      headers: { ...this.headers, ...headers },
      body: raw ? body : JSON.stringify(body),
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const isJson = response.headers.get('content-type')?.startsWith('application/json');
    const content = isJson ? JSON.parse(bytes.toString()) : bytes;
    const answer = { status: response.status, headers: response.headers, body: content };
    assertDescribed(method, response.url, answer);
    return answer;
  }

  /** The body of an answer that must be a 2xx. */
  async ok(method, path, body) {
    const answer = await this.send(method, path, body);
    assert.ok(answer.status < 300, `${method} ${path}: ${JSON.stringify(answer.body)}`);
    return answer.body;
  }

  get = (path) => this.ok('GET', path);
  post = (path, body) => this.ok('POST', path, body);
  put = (path, body) => this.ok('PUT', path, body);
  delete = (path) => this.ok('DELETE', path);

  /** Every item of a paged list. */
  async list(path) {
    const page = await this.get(path);
    const rest = page.next ? await this.list(page.next.replace('/api/v1', '')) : [];
    return [...page.items, ...rest];
  }
}

const newPassword = () => randomBytes(12).toString('hex');

class Server {
  /** What the program has printed, on both streams. */
  output = '';

  constructor({ data = join(scratch(), 'data'), args = [], env = {} }) {
    Object.assign(this, { data, args, env, listen: '127.0.0.1:0' });
  }

  /** Also restarts a stopped server, on the same port. */
  async start() {
    const args = ['serve', '--data', this.data, '--listen', this.listen, ...this.args];
    const child = spawn(program, args, { env: { ...process.env, ...this.env } });
    const killChild = () => child.kill('SIGKILL');
    process.on('exit', killChild);
    this.child = child;
    this.closed = once(child, 'close').finally(() => process.off('exit', killChild));
    this.output = '';
    this.url = await new Promise((resolve, reject) => {
      const collect = (text) => {
        this.output += text;
        const address = /eegnet is ready at (\S+)\n/.exec(this.output);
        if (address) resolve(address[1]);
      };
      child.stdout.on('data', collect);
      child.stderr.on('data', collect);
      this.closed.then(() => reject(new Error(`The server ended:\n${this.output}`)), reject);
    });
    this.listen = new URL(this.url).host;
    return this;
  }

  /** Fails unless the server exits cleanly, which is where the sanitizers report leaks. */
  async stop() {
    this.child.kill('SIGTERM');
    const [status] = await this.closed;
    assert.equal(status, 0, this.output);
    assert.doesNotMatch(this.output, /Sanitizer|runtime error:/);
  }

  async crash() {
    this.child.kill('SIGKILL');
    await this.closed;
  }

  /** A Client with a token, and with the user's id, username and password. */
  async signIn(username, password) {
    const Authorization = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    const { token } = await new Client(this, { Authorization }).post('/tokens', { name: 'test' });
    const client = new Client(this, { Authorization: `Bearer ${token}` });
    return Object.assign(client, await client.get('/session'), { password });
  }

  async addUser(username, role = 'scorer') {
    const password = newPassword();
    await this.admin.post('/users', { username, password, role });
    return this.signIn(username, password);
  }
}

/** A running server on an empty data folder, with `url`, `data` and a Client `admin`. */
export async function startServer(options = {}) {
  const server = new Server(options);
  const password = newPassword();
  const added = eegnet(['user', 'add', 'admin', '--role', 'admin', '--data', server.data], {
    input: `${password}\n`,
  });
  assert.equal(added.status, 0, added.stderr);
  await server.start();
  server.admin = await server.signIn('admin', password);
  return server;
}

/** A running server as `make run` starts it; `admin` holds the sign-in that it printed. */
export async function startDemo(options = {}) {
  const server = await new Server({ ...options, args: ['--demo'] }).start();
  const [, username, password] = /Username: +(\S+)\n +Password: +(\S+)/.exec(server.output);
  server.admin = await server.signIn(username, password);
  return server;
}
