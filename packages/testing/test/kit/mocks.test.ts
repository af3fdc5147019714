import * as sdk from 'localpop/sdk';
import { describe, expect, test } from 'vitest';
import { deferred, startOrigin } from '../../../../test/support/index.ts';
import { cacheable, openPop, proxyTo, textOf } from './support.ts';

describe('a mock', () => {
  test.each([
    ['a function', () => new Response('hi')],
    ["a function with the SDK's Response", () => new sdk.Response('hi')],
    [
      'an app',
      {
        word: 'hi',
        fetch() {
          return new Response(this.word);
        },
      },
    ],
  ])('may be %s', async (_, mock) => {
    expect(await textOf(await proxyTo(mock), '/')).toBe('hi');
  });

  test('may be a URL, with or without settings, and its requests are recorded too', async () => {
    const { url } = await startOrigin((request, response) =>
      request.pipe(response.setHeader('x-host', request.headers.host)),
    );
    const pop = await proxyTo({ url: new URL(url), overrideHost: 'api.test' });
    const response = await pop.fetch('/a', { method: 'POST', body: 'sent' });
    expect([await response.text(), response.headers.get('x-host')]).toEqual(['sent', 'api.test']);
    expect(pop.backend('origin').requests).toMatchObject([{ method: 'POST', url: `${url}/a`, body: 'sent' }]);
  });

  test('sees the URL that the app fetched, as a named or a dynamic backend', async () => {
    const echo = (request) => new Response(request.url);
    const pop = await openPop({ backends: { origin: echo, 'api.test': echo } });
    const seen = async (...args) => (await pop.run(() => fetch(...args))).text();
    expect(await seen('https://shop.test/a?b', { backend: 'origin' })).toBe('https://shop.test/a?b');
    expect(await seen('https://api.test/c')).toBe('https://api.test/c');
    expect(pop.backend('api.test').requests).toHaveLength(1);
  });

  test('keeps repeated Set-Cookie apart, and its redirect is not followed', async () => {
    const headers = [
      ['set-cookie', 'a=1'],
      ['set-cookie', 'b=2'],
      ['location', '/next'],
    ];
    const response = await (await proxyTo(() => new Response(null, { status: 302, headers }))).fetch('/');
    expect([response.status, response.headers.getSetCookie()]).toEqual([302, ['a=1', 'b=2']]);
  });

  test('is called while an upload is still arriving', async () => {
    const { readable, writable } = new TransformStream();
    const writer = writable.getWriter();
    const firstChunk = deferred();
    const pop = await proxyTo(async (request) => {
      for await (const chunk of request.body) firstChunk.resolve(chunk);
      return new Response('done');
    });
    const response = textOf(pop, '/', { method: 'POST', body: readable });
    writer.write(Buffer.from('one '));
    await firstChunk.promise;
    writer.write(Buffer.from('two'));
    writer.close();
    expect(await response).toBe('done');
    const [recorded] = pop.backend('origin').requests;
    expect([await recorded.text(), recorded.body, recorded.bytes.length]).toEqual(['one two', 'one two', 7]);
  });

  test('fails the test with a failed expect, although the app catches it', async () => {
    const pop = await proxyTo((request) => expect(request.method).toBe('PUT'));
    await expect(pop.fetch('/')).rejects.toThrow("expected 'GET' to be 'PUT'");
    await expect(pop.run(() => fetch('http://a.test/', { backend: 'origin' }))).rejects.toMatchObject({
      name: 'AssertionError',
    });
  });

  test('fails settle with a failed expect in a background refresh', async () => {
    const pop = await proxyTo(() => cacheable('a', 'max-age=1, stale-while-revalidate=60'));
    await pop.fetch('/');
    pop.clock.advance({ seconds: 2 });
    pop.backend('origin').use(() => expect(1).toBe(2));
    const hold = pop.backend('origin').hold();
    await pop.fetch('/');
    hold.release();
    await expect(pop.settle()).rejects.toMatchObject({ name: 'AssertionError' });
  });

  test('fails the test if it returns no Response, or the same one twice', async () => {
    await expect((await proxyTo(() => 'hi')).fetch('/')).rejects.toThrow(/must return a Response, not hi/);
    const once = cacheable();
    const pop = await proxyTo(() => once);
    await pop.fetch('/a');
    await expect(pop.fetch('/b')).rejects.toThrow(/Make a new one for each request/);
  });

  test('is a backend that is down if it throws anything else', async () => {
    const pop = await proxyTo(() => Promise.reject(new Error('down')));
    expect(await textOf(pop, '/')).toBe('NetworkError: down');
    expect(pop.logs[0].message).toMatch(/Backend "origin".*down/);
  });
});

describe('faults', () => {
  test.each([
    ['refused', 'Connection refused', 1],
    ['timeout', 'HTTP response timeout', 2],
    ['reset', 'Connection terminated', 2],
  ])('%s fails as on Fastly, as often as asked', async (kind, message, requests) => {
    const pop = await proxyTo(() => cacheable());
    pop.backend('origin').fail(kind, { times: 1 });
    expect(await textOf(pop, '/')).toBe(`NetworkError: ${message}`);
    expect(await textOf(pop, '/')).toBe('hello');
    expect(pop.backend('origin').requests).toHaveLength(requests);
  });

  test('a truncated body breaks off, and is not kept', async () => {
    const pop = await proxyTo(() => cacheable());
    pop.backend('origin').fail('truncated', { afterBytes: 3 });
    const reader = (await pop.fetch('/')).body.getReader();
    expect(Buffer.from((await reader.read()).value).toString()).toBe('hel');
    await expect(reader.read()).rejects.toThrow('Incomplete HTTP response');
    pop.backend('origin').recover();
    expect(await textOf(pop, '/')).toBe('hello');
    expect(pop.trace.at(-1).outcome).toBe('miss');
  });

  test('a hold makes requests collapse', async () => {
    const pop = await proxyTo(() => cacheable());
    const hold = pop.backend('origin').hold();
    const responses = Promise.all([1, 2, 3].map(() => textOf(pop, '/')));
    await hold.reached;
    expect([pop.backend('origin').held, pop.trace.length]).toEqual([1, 0]);
    hold.release();
    expect(await responses).toEqual(['hello', 'hello', 'hello']);
    expect(pop.trace.map((event) => event.outcome).sort()).toEqual(['collapsed', 'collapsed', 'miss']);
  });

  test('bad arguments are refused', async () => {
    const backend = (await proxyTo(() => cacheable())).backend('origin');
    expect(() => backend.fail('slow')).toThrow(/no fault "slow". Use refused/);
    expect(() => backend.fail('reset', { times: 1.5 })).toThrow(/whole number/);
    expect(() => backend.use('http://localhost')).toThrow(/must be a function/);
  });
});

test('fail and settle refuse options that they would ignore', async () => {
  const pop = await proxyTo(() => cacheable());
  expect(() => pop.backend('origin').fail('reset', { time: 1 })).toThrow(/Did you mean times/);
  expect(() => pop.backend('origin').fail('reset', 1)).toThrow(/object of options/);
  await expect(pop.settle(100)).rejects.toThrow(/object of options, with any of timeout/);
});
