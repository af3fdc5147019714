import { createPop } from 'localpop/testing';
import { describe, expect, test } from 'vitest';
import { tempProject } from '../../../../test/support/index.ts';
import { startApp, startCases } from './app.ts';

const ABSENT = ['process', 'Buffer', 'setImmediate', 'Intl', 'WebAssembly', 'AbortController', 'navigator'];

const cases = [
  ...ABSENT.map((name) => [
    `${name} is absent however one asks`,
    `return [typeof ${name}, '${name}' in globalThis, typeof self.${name}, new Function('return typeof ${name}')(),
      (0, eval)('typeof ${name}'), '${name}' in (function () { return this; })()]`,
    ['undefined', false, 'undefined', 'undefined', 'undefined', false],
  ]),
  [
    'members that Fastly lacks are absent',
    `return ['clone' in Response.prototype, Symbol.asyncIterator in new ReadableStream(), 'encrypt' in crypto.subtle,
      'canParse' in URL, 'normalize' in String.prototype, 'try' in Promise, 'map' in [].values(), 'mark' in performance,
      'size' in new URL('http://a/').searchParams, new Function('return "parse" in URL')()].filter(Boolean)`,
    [],
  ],
  [
    'the globals look like own properties',
    `return [Object.hasOwn(globalThis, 'fetch'), Object.getOwnPropertyNames(self).includes('Map'), self === globalThis,
      Object.getPrototypeOf(self) === Object.prototype, Function('return this')() === self]`,
    [true, true, true, true, true],
  ],
  [
    'the Function constructor keeps its ways',
    `const AsyncFunction = (async () => {}).constructor;
    return [(() => {}).constructor === Function, new Function('a', 'b', 'return a + b')(1, 2), Function() instanceof Function,
      Function('"use strict"; return typeof this')(), await new AsyncFunction('return await self === globalThis')()]`,
    [true, 3, true, 'undefined', true],
  ],
  [
    'grouping',
    `const parity = (n) => n % 2;
    return [Object.groupBy([1, 2, 3], parity), [...Map.groupBy([1, 2, 3], parity)], Object.getPrototypeOf(Object.groupBy([], parity))]`,
    [
      { 0: [2], 1: [1, 3] },
      [
        [1, [1, 3]],
        [0, [2]],
      ],
      null,
    ],
  ],
  [
    'withResolvers and fromAsync',
    `const { promise, resolve } = Promise.withResolvers();
    resolve(4);
    return [await Array.fromAsync([promise, 5], async (n, index) => n + index), await Array.fromAsync({ length: 1, 0: promise })]`,
    [[4, 6], [4]],
  ],
  [
    'set methods',
    `const [a, b] = [new Set([1, 2, 3]), new Set([4, 3])];
    return [...['union', 'intersection', 'difference', 'symmetricDifference'].map((name) => [...a[name](b)].join('')),
      a.isSubsetOf(b), a.isSupersetOf(new Set([2])), a.isDisjointFrom(b)]`,
    ['1234', '3', '12', '124', false, true, false],
  ],
  [
    'buffers transfer',
    `const { buffer } = Uint8Array.of(1, 2);
    return [buffer.detached, [...new Uint8Array(buffer.transfer(3))], buffer.detached]`,
    [false, [1, 2, 0], true],
  ],
  [
    'half floats',
    'return [Math.f16round(1.337), new Float16Array([1.337])[0]]',
    [1.3369140625, 1.3369140625],
  ],
  [
    'locales are ignored',
    `const date = new Date(2001, 8, 9, 1, 46, 40);
    return [(1234.5).toLocaleString('de-DE'), ['a', 'B'].sort((x, y) => x.localeCompare(y)), date.toLocaleString('fr'), date.toLocaleDateString()]`,
    ['1234.5', ['B', 'a'], 'Sun Sep  9 01:46:40 2001', '09/09/2001'],
  ],
  [
    'compression takes an ArrayBuffer, and neither text nor other formats',
    `const through = async (chunk, format) => {
      const source = new ReadableStream({ start(output) { output.enqueue(chunk); output.close(); } });
      const packed = source.pipeThrough(new CompressionStream(format));
      return (await packed.pipeThrough(new DecompressionStream(format)).getReader().read()).value[0];
    };
    const tries = [[Uint8Array.of(7).buffer, 'deflate-raw'], ['text', 'gzip'], [new Uint8Array(1), 'brotli']];
    return Promise.all(tries.map((given) => through(...given).catch(String)))`,
    [
      7,
      'TypeError: CompressionStream transform: chunks must be of type ArrayBuffer or ArrayBufferView',
      expect.stringMatching(/^TypeError: 'format' has to be .* but got "brotli"$/),
    ],
  ],
  [
    'location is the request',
    'return [String(location) === event.request.url, location.hostname]',
    [true, 'localhost'],
  ],
  [
    'search parameters stay tied to their URL',
    `const url = new URL('http://a/?x=1&x=2&y=3');
    url.searchParams.delete('x', '1');
    url.searchParams.append('z', 'a b');
    const { href } = url;
    url.search = 'q=1';
    return [href, [...url.searchParams], url.searchParams instanceof URLSearchParams, url instanceof URL,
      await new Response(url.searchParams).text(), new (class extends URL { own = 1; })(href).own]`,
    ['http://a/?y=3&z=a+b', [['q', '1']], true, true, 'q=1', 1],
  ],
  [
    'few globals are enumerable',
    "return ['setTimeout', 'crypto', 'Map', 'globalThis'].filter((name) => Object.keys(self).includes(name))",
    ['setTimeout', 'crypto'],
  ],
  [
    'performance counts from the request, and fastly.now needs its flag',
    'return [performance.now() >= 0, performance.now() < performance.timeOrigin + 60000, fastly.now === undefined]',
    [true, true, true],
  ],
  ['a bad URL', "new URL('nowhere')", 'TypeError: URL constructor: nowhere is not a valid URL.'],
  ['bad base64', "atob('*')", 'RangeError: String contains an invalid character'],
  ['timers are no constructors', 'new setTimeout(() => {})', 'TypeError: setTimeout is not a constructor'],
  [
    'streams compress and decompress',
    `const packed = new Blob(['hello']).stream().pipeThrough(new CompressionStream('gzip'));
    return new Response(packed.pipeThrough(new DecompressionStream('gzip'))).text()`,
    'hello',
  ],
  [
    'other encodings, cloning and events work without the globals of Node',
    `const target = new EventTarget();
    let heard;
    target.addEventListener('x', ({ detail }) => { heard = detail; });
    target.dispatchEvent(new CustomEvent('x', { detail: structuredClone([1]) }));
    return [new TextDecoder('latin1').decode(Uint8Array.of(233)), heard]`,
    ['é', [1]],
  ],
];

const run = await startCases(cases);

test.each(cases)('%s', async (_title, code, expected) => {
  expect(await run(code)).toEqual(expected);
});

describe('errors say what Fastly lacks', async () => {
  const pop = await startApp(`
    const routes = {
      '/unguarded': () => { try { Buffer.from('a'); } catch (error) { return new Response(error.message); } },
      '/guarded-elsewhere': () => (typeof process === 'object' ? 0 : process.env.HOME),
      '/member': (response = new Response('a')) => response.clone(),
      '/subtle': () => crypto.subtle.generateKey(),
      '/stream': async () => { for await (const chunk of new Response('a').body); },
      '/logged': () => { try { URL.canParse('a'); } catch (error) { console.error(error); } return new Response(); },
      '/typo': () => nonesuch,
    };
    addEventListener('fetch', (event) => event.respondWith(routes[location.pathname]()));`);

  test('in the message that the app catches', async () => {
    expect(await (await pop.fetch('/unguarded')).text()).toMatch(
      /^Buffer is not defined\. Buffer does not exist on Fastly\. Use Uint8Array/,
    );
  });

  test.each([
    [
      '/guarded-elsewhere',
      /^ReferenceError: process is not defined\. process does not exist on Fastly.*fastly:env/,
    ],
    ['/member', /^TypeError: .*Response\.prototype\.clone does not exist on Fastly.*tee\(\)/],
    ['/subtle', /crypto\.subtle\.generateKey does not exist on Fastly/],
    ['/stream', /for await on Fastly.*getReader/],
    ['/typo', /^ReferenceError: nonesuch is not defined$/],
  ])('in the report of %s', async (path, message) => {
    expect((await pop.fetch(path)).status).toBe(500);
    expect(pop.errors.at(-1).message).toMatch(message);
  });

  test('in the log of an error that a framework caught', async () => {
    await pop.fetch('/logged');
    expect(pop.logs.at(-1).message).toContain('URL.canParse does not exist on Fastly');
  });
});

test.each([
  ['setTimeout(() => {})', 'setTimeout can only be used during request handling'],
  ['location.href.at()', 'location.href can only be used during request handling'],
  ['performance.now()', 'performance.now can only be used during request handling'],
  ["addEventListener('error', () => {})", "only supports the event 'fetch'"],
  ['typeof Intl === "object" || new Intl.Collator()', 'Intl does not exist on Fastly'],
])('%s at top level keeps the app from starting', async (code, message) => {
  await expect(startApp(code)).rejects.toThrow(message);
});

test('with its flag, fastly.now counts microseconds from the epoch', async () => {
  const dir = tempProject({
    'fastly.toml': 'scripts.build = "js-compute --enable-experimental-high-resolution-time-methods app.js"',
    'app.js':
      "addEventListener('fetch', (event) => event.respondWith(Response.json(fastly.now() / 1000 / Date.now())));",
  });
  const pop = await createPop({ dir });
  expect(await (await pop.fetch('/')).json()).toBeCloseTo(1);
  await pop.dispose();
});
