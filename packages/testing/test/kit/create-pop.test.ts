import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Hono } from 'hono';
import * as sdk from 'localpop/sdk';
import { createPop } from 'localpop/testing';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { deferred, startOrigin, tempProject } from '../../../../test/support/index.ts';
import { cacheable, openPop, PROXY_SOURCE, proxy, proxyTo, textOf } from './support.ts';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

describe('options', () => {
  test.each([
    [{ backend: {} }, /no option "backend". Did you mean backends/],
    [{ port: 80 }, /no option "port". It takes entry, dir/],
    [{ entry: 'a.js', handler: proxy }, /both entry and handler/],
    [{ handler: 'src/index.js' }, /handler must be a function.*use entry/],
    [{ entry: 'nowhere.js' }, /nowhere.js does not exist/],
    [{ entry: 7 }, /entry must be a path/],
    [{ dir: tempProject() }, /No entry file found/],
    [{ backends: [] }, /backends must be an object/],
    [{ backends: { origin: 5 } }, /backend "origin" must be a function/],
    [{ backends: { origin: new Response() } }, /read only once/],
    [{ backends: { origin: 'nonsense' } }, /backends.origin.url/],
    [{ vars: { PORT: 80 } }, /vars.PORT must be a string/],
    [{ strict: 'yes' }, /strict must be a boolean/],
    [{ settleTimeout: -1 }, /0 or more/],
    [{ env: {} }, /Did you mean vars/],
    [{ allowNetwork: 'all' }, /allowNetwork must be/],
    ['src/index.js', /takes an object of options/],
  ])('%j is refused', async (options, message) => {
    await expect(createPop(options)).rejects.toThrow(message);
  });

  test('a POP without an app runs code, and says why it takes no request', async () => {
    const pop = await openPop({ vars: { MODE: 'test' } });
    expect(await pop.run(() => sdk.env('MODE'))).toBe('test');
    await expect(pop.fetch('/')).rejects.toThrow(/nothing to run.*entry, a dir or a handler/);
    await expect(pop.run(Promise.resolve())).rejects.toThrow(/takes a function/);
  });

  test('a Hono app is a handler', async () => {
    const pop = await openPop({ handler: new Hono().get('/:name', (c) => c.text(c.req.param('name'))) });
    expect(await textOf(pop, '/tea')).toBe('tea');
  });

  test("an entry gets its own project's manifest, and not that of the working directory", async () => {
    const manifest = (host) =>
      `[local_server.backends.origin]\nurl = "http://127.0.0.1:1"\noverride_host = "${host}"`;
    vi.spyOn(process, 'cwd').mockReturnValue(tempProject({ 'fastly.toml': manifest('unrelated.test') }));
    const own = tempProject({ 'fastly.toml': manifest('own.test'), 'src/app.js': PROXY_SOURCE });
    const bare = tempProject({ 'app.js': PROXY_SOURCE });
    const backends = { origin: (request) => new Response(request.headers.get('host')) };
    expect(await textOf(await openPop({ entry: join(own, 'src/app.js'), backends }), '/')).toBe('own.test');
    expect(await textOf(await openPop({ entry: pathToFileURL(join(bare, 'app.js')), backends }), '/')).toBe(
      'localhost',
    );
  });
});

describe('lifecycle', () => {
  test('use after dispose is an error, and the records stay', async () => {
    const pop = await proxyTo(() => cacheable());
    await pop.fetch('/');
    await pop[Symbol.asyncDispose]();
    await expect(pop.fetch('/')).rejects.toThrow(/fetch\(\) was called on a POP that has been disposed/);
    await expect(pop.run(() => 1)).rejects.toThrow(/disposed/);
    await expect(pop.settle()).rejects.toThrow(/disposed/);
    expect(() => pop.purge({ all: true })).toThrow(/disposed/);
    expect(pop.trace).toHaveLength(1);
  });

  test('POPs that run at once share nothing', async () => {
    const pops = await Promise.all(['a', 'b'].map((name) => proxyTo(() => cacheable(name))));
    expect(await Promise.all(pops.map((pop) => textOf(pop, '/')))).toEqual(['a', 'b']);
    pops[0].clock.advance({ minutes: 2 });
    await Promise.all(pops.map((pop) => pop.fetch('/')));
    expect(pops.map((pop) => pop.trace.at(-1).outcome)).toEqual(['miss', 'hit']);
  });
});

describe('the client', () => {
  const echo = async ({ request }) =>
    Response.json({ url: request.url, body: await request.text(), ...Object.fromEntries(request.headers) });

  test.each([
    [['/a?b#c'], { url: 'http://localhost/a?b', host: 'localhost' }],
    [['//a/b'], { url: 'http://localhost//a/b' }],
    [[new URL('https://shop.test:8443/a')], { url: 'https://shop.test:8443/a', host: 'shop.test:8443' }],
    [['/a', { headers: { host: 'shop.test' } }], { url: 'http://shop.test/a', host: 'shop.test' }],
    [['/', { method: 'POST', body: 'é' }], { body: 'é', 'content-length': '2' }],
    [[new Request('http://a.test/', { method: 'PUT', body: 'abc' })], { body: 'abc', 'content-length': '3' }],
    [[new sdk.Request('http://a.test/', { method: 'PUT', body: 'abc' })], { body: 'abc', host: 'a.test' }],
    [
      ['/', { method: 'POST', body: new Blob(['abc']).stream() }],
      { body: 'abc', 'transfer-encoding': 'chunked' },
    ],
  ])('sends %j', async (args, seen) => {
    const response = await (await openPop({ handler: echo })).fetch(...args);
    expect(response).toBeInstanceOf(Response);
    expect(await response.json()).toMatchObject(seen);
  });

  test('refuses what is no request', async () => {
    const pop = await openPop({ handler: echo });
    await expect(pop.fetch()).rejects.toThrow(/takes a path/);
    await expect(pop.fetch('ftp://a.test/')).rejects.toThrow(/http or https/);
  });

  test('a signal aborts before the request, during the wait and in the body', async () => {
    const pop = await proxyTo(() => new Response(new ReadableStream()));
    await expect(pop.fetch('/', { signal: AbortSignal.abort() })).rejects.toMatchObject({
      name: 'AbortError',
    });
    expect(pop.backend('origin').requests).toEqual([]);

    const reading = new AbortController();
    const text = (await pop.fetch('/a', { signal: reading.signal })).text();
    reading.abort(new Error('enough'));
    await expect(text).rejects.toThrow('enough');

    const waiting = new AbortController();
    const hold = pop.backend('origin').hold();
    const response = pop.fetch(new Request('http://localhost/b', { signal: waiting.signal }));
    await hold.reached;
    waiting.abort();
    await expect(response).rejects.toMatchObject({ name: 'AbortError' });
  });
});

describe('a handler', () => {
  test("has Fastly's globals, whatever the test has done to its own", async () => {
    const pop = await openPop({
      handler: () => Response.json([fetch === sdk.fetch, Response === sdk.Response]),
    });
    const stub = vi.fn();
    vi.stubGlobal('fetch', stub);
    expect(await textOf(pop, '/')).toBe('[true,true]');
    expect(fetch).toBe(stub);
    expect(Response).not.toBe(sdk.Response);
  });

  test("logs to pop.logs and to the test's console", async () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    const pop = await openPop({ handler: () => console.warn('low', 3) ?? new Response() });
    await pop.fetch('/');
    console.warn('from the test');
    expect(pop.logs).toMatchObject([{ level: 'warn', message: 'low 3', source: 'app' }]);
    expect(warn.mock.calls).toEqual([['low', 3], ['from the test']]);
  });

  test('that throws gives a 500, and its error is in pop.errors', async () => {
    const pop = await openPop({ handler: () => JSON.parse('{') });
    expect((await pop.fetch('/')).status).toBe(500);
    expect(pop.errors).toMatchObject([
      { during: 'handler', stack: expect.stringContaining('create-pop.test.ts') },
    ]);
  });
});

describe('settle', () => {
  const waitingFor = (work) => (event) => event.waitUntil(work) ?? new Response();

  test('explains a timeout, also under fake timers, and still reports a later failure', async () => {
    vi.useFakeTimers();
    const work = deferred();
    const pop = await openPop({ handler: waitingFor(work.promise), settleTimeout: 0.01 });
    await pop.fetch('/');
    await expect(pop.settle()).rejects.toThrow(/gave up after 0.01 s: 1 request.*Timers are fake/);
    const error = new Error('late');
    work.reject(error);
    await expect(pop.settle({ timeout: 0 })).rejects.toBe(error);
    await pop.settle();
  });

  test('names a backend that is still held', async () => {
    const pop = await proxyTo(() => cacheable('a', 'max-age=1, stale-while-revalidate=60'));
    await pop.fetch('/');
    pop.clock.advance({ seconds: 2 });
    const hold = pop.backend('origin').hold();
    await pop.fetch('/');
    await hold.reached;
    await expect(pop.settle({ timeout: 0.01 })).rejects.toThrow(/"origin" is held: call release/);
  });
});

describe.each(['handler', 'entry'])('under fake timers, with %s', (kind) => {
  test.each(['mock', 'server'])('and a %s, entries expire and nothing hangs', async (backend) => {
    const control = 'max-age=60, stale-while-revalidate=60';
    const server = await startOrigin((_, response) => response.setHeader('cache-control', control).end('a'));
    vi.useFakeTimers();
    const app = kind === 'handler' ? { handler: proxy } : { dir: tempProject({ 'index.js': PROXY_SOURCE }) };
    const origin = backend === 'mock' ? () => cacheable('a', control) : server.url;
    const pop = await createPop({ ...app, backends: { origin } });
    for (const seconds of [0, 30, 31, 0, 200]) {
      vi.advanceTimersByTime(seconds * 1000);
      expect(await textOf(pop, '/')).toBe('a');
      await pop.settle();
    }
    expect(await textOf(pop, new Request('http://localhost/', { method: 'POST', body: 'b' }))).toBe('a');
    await pop.dispose();
    const outcomes = pop.trace.filter((event) => !event.background).map((event) => event.outcome);
    expect(outcomes).toEqual(['miss', 'hit', 'stale', 'hit', 'miss', 'pass']);
  });
});
