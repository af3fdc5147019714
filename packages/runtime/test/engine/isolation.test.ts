import { describe, expect, test } from 'vitest';
import { deferred } from '../../../../test/support/index.ts';
import { startApp, startRoutes } from './app.ts';

/** A backend that keeps its caller waiting until it is opened. */
function gate() {
  const [reached, opened] = [deferred(), deferred()];
  const backend = async () => {
    reached.resolve();
    await opened.promise;
    return new Response();
  };
  return { backend, reached: reached.promise, open: opened.resolve };
}

const WAIT = "await fetch('http://gate/', { backend: 'gate', method: 'POST' });";

test('no way of writing a global reaches another request, even a concurrent one', async () => {
  const read = `return [count, self.a, globalThis.b, typeof c === 'number' ? c : undefined, self.d, self.e, self.f, self.g,
    console.h, fastly.i, fastly.env.j, crypto.k, self.WeakRef === 1 ? 1 : undefined, typeof clearInterval === 'undefined' ? 1 : undefined]`;
  const { backend, reached, open } = gate();
  const call = await startRoutes(
    {
      read,
      write: `count++; globalThis.a = 1; self.b = 1; c = 1; Function('return this')().d = 1; (0, eval)('e = 1');
        (function () { this.f = this.WeakRef = 1; })(); Object.defineProperty(globalThis, 'g', { value: 1 });
        console.h = fastly.i = fastly.env.j = crypto.k = 1; delete globalThis.clearInterval;
        ${WAIT} ${read}`,
    },
    'let count = 0;',
    { backends: { gate: backend } },
  );
  const untouched = [0, ...Array(13).fill(null)];
  const writing = call('write');
  await reached;
  expect(await call('read')).toEqual(untouched);
  open();
  expect(await writing).toEqual(Array(14).fill(1));
  expect(await call('read')).toEqual(untouched);
});

test('a bare name sees what was put on globalThis, and the SDK does not', async () => {
  const call = await startRoutes(
    {
      replace: `globalThis.fetch = () => 'wrapped';
        for (const name of ['Map', 'Uint8Array']) self[name] = () => name;
        return [fetch(), Map(), Uint8Array(), new Function('return fetch()')(), await new Response('sdk').text()]`,
      polyfill: "self['Buf' + 'fer'] = 'mine'; return Buffer",
      strict: "return (function () { 'use strict'; undeclared = 1; })()",
    },
    '',
  );
  expect(await call('replace')).toEqual(['wrapped', 'Map', 'Uint8Array', 'wrapped', 'sdk']);
  expect(await call('polyfill')).toBe('mine');
  expect(await call('strict')).toBe('ReferenceError: undeclared is not defined');
});

test('patches to shared classes neither pile up nor fail when top-level code runs again', async () => {
  const call = await startRoutes(
    {
      top: "return [new Headers({ a: '' }).get('a'), [7].first(), 'a'.shout, Response.error()]",
      late: "const { trim } = String.prototype; String.prototype.trim = function () { return trim.call(this) + '!'; }; return ''.trim()",
    },
    `const { get } = Headers.prototype;
    Headers.prototype.get = function (name) { return get.call(this, name) + '+'; };
    Object.defineProperty(Array.prototype, 'first', { value() { return this[0]; } });
    Object.defineProperties(String.prototype, { shout: { get() { return this.toUpperCase(); } } });
    if (Response.error) throw new Error('It is there already.');
    Response.error = () => 'added';`,
  );
  for (let round = 0; round < 3; round++) expect(await call('late')).toBe('!');
  const results = await Promise.all(Array.from({ length: 20 }, () => call('top')));
  expect(results).toEqual(Array(20).fill(['+', 7, 'A', 'added']));
});

test('top-level code logs once, and timers die with their instance', async () => {
  const call = await startRoutes(
    {
      leave: "setTimeout(() => console.log('timeout')); setInterval(() => console.log('interval'));",
      wait: 'await new Promise((resolve) => setTimeout(resolve, 5));',
    },
    "console.log('top');",
  );
  await call('leave');
  await call('wait');
  expect(call.pop.logs.map(({ message }) => message)).toEqual(['top']);
});

test.each([
  ['a microtask', 'queueMicrotask(fail)'],
  ['a timer', 'setTimeout(fail)'],
])('an exception in %s fails its own request only', async (_title, code) => {
  const { backend, reached, open } = gate();
  const call = await startRoutes(
    { fail: `${code}; await new Promise(() => {});`, wait: `${WAIT} return 'fine';` },
    "function fail() { throw new Error('mine'); }",
    { backends: { gate: backend } },
  );
  const waiting = call('wait');
  await reached;
  expect((await call.pop.fetch('/fail')).status).toBe(500);
  open();
  expect(await waiting).toBe('fine');
  expect(call.pop.errors.map(({ message }) => message)).toEqual(['Error: mine']);
});

test('a response that comes after a failure is dropped, and is no second error', async () => {
  const call = await startRoutes({
    late: "await new Promise((resolve) => setTimeout(() => { resolve(); throw new Error('first'); }));",
    next: 'return 1',
  });
  expect((await call.pop.fetch('/late')).status).toBe(500);
  await call('next');
  expect(call.pop.errors.map(({ message }) => message)).toEqual(['Error: first']);
});

describe('reusable sandboxes', () => {
  const start = (options, popOptions) =>
    startRoutes(
      {
        count: 'return ++count',
        id: "return env('FASTLY_TRACE_ID')",
        wait: `${WAIT} return ++count`,
        timer: 'setTimeout(() => {}, 1000); return ++count',
      },
      `import { env } from 'fastly:env';
      import { setReusableSandboxOptions } from 'fastly:experimental';
      setReusableSandboxOptions(${JSON.stringify(options)});
      let count = 0;`,
      popOptions,
    );
  const inTurn = async (call, names) => {
    const results = [];
    for (const name of names) results.push(await call(name));
    return results;
  };

  test.each([
    [{ maxRequests: 3 }, [1, 2, 3, 1]],
    [{ maxRequests: 0 }, [1, 2, 3, 4]],
    [{ sandboxTimeoutMs: 60_000 }, [1, 1, 1, 1]],
    [{ maxRequests: 0, sandboxTimeoutMs: 0 }, [1, 1, 1, 1]],
    [{ maxRequests: 0, betweenRequestTimeoutMs: 0 }, [1, 1, 1, 1]],
  ])('%j counts %j', async (options, counts) => {
    expect(await inTurn(await start(options), Array(4).fill('count'))).toEqual(counts);
  });

  test('one serves one request at a time, keeps its trace id, and ends if a timer is left', async () => {
    const { backend, reached, open } = gate();
    const call = await start({ maxRequests: 0 }, { backends: { gate: backend } });
    expect(new Set(await inTurn(call, ['id', 'id', 'id'])).size).toBe(1);
    expect(await inTurn(call, ['count', 'timer', 'count'])).toEqual([1, 2, 1]);
    const waiting = call('wait');
    await reached;
    expect(await call('count')).toBe(1);
    open();
    expect(await waiting).toBe(2);
  });

  test('one ends when its listener throws', async () => {
    const pop = await startApp(`
      fastly.setReusableSandboxOptions({ maxRequests: 0 });
      let count = 0;
      addEventListener('fetch', (event) => {
        if (++count === 2) throw new Error('second');
        event.respondWith(new Response(String(count)));
      });`);
    expect(await inTurn(async () => (await pop.fetch('/')).text(), [1, 2, 3])).toEqual(['1', '', '1']);
  });
});
