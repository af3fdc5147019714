import { CacheOverride } from 'fastly:cache-override';
import { readFileSync } from 'node:fs';
import * as sdk from 'localpop/sdk';
import { internal, localpop } from 'localpop/vitest';
import { afterEach, expect, test, vi } from 'vitest';
import { startOrigin, tempProject } from '../../../../test/support/index.ts';
import { cacheable, openPop, textOf } from '../kit/support.ts';

afterEach(() => {
  vi.resetModules();
  vi.doUnmock('./fixtures/greeting.js');
  vi.doUnmock('fastly:env');
});

const seenByListener = async (options) => (await (await openPop(options)).fetch('/')).json();
const SEEN = { asset: 'included', flavour: 'mint', platform: 'fastly', colour: 'green', greeting: 'real' };

test('an imported app sees its project, just as when it is bundled', async () => {
  await import('./fixtures/listener.js');
  expect(await seenByListener()).toEqual(SEEN);
  expect(await seenByListener({ configStores: { settings: { colour: 'red' } } })).toMatchObject({
    colour: 'red',
  });
  expect(await seenByListener({ entry: 'fixtures/listener.js' })).toEqual(SEEN);
});

test("vi.mock reaches the app's modules and fastly: modules", async () => {
  vi.doMock('./fixtures/greeting.js', () => ({ greeting: () => 'mocked' }));
  vi.doMock('fastly:env', () => ({ env: () => 'lemon' }));
  await import('./fixtures/listener.js');
  expect(await seenByListener()).toMatchObject({ greeting: 'mocked', flavour: 'lemon' });
});

test('a Hono app runs, even with a fetch that it put aside as it loaded', async () => {
  await import('./fixtures/hono.js');
  const pop = await openPop({ backends: { origin: () => cacheable() } });
  expect(await textOf(pop, '/text')).toBe('hi');
  expect(await pop.fetch('/page')).toBeStoredFor(5);
  const hit = await pop.fetch('/page');
  expect(hit).toBeCacheHit();
  expect([await hit.text(), hit.headers.get('x-app')]).toEqual(['hello', 'hono']);
});

test('there is one SDK, also after vi.resetModules', async () => {
  expect(CacheOverride).toBe(sdk.CacheOverride);
  expect((await import('fastly:cache-override')).CacheOverride).toBe(sdk.CacheOverride);
  expect(globalThis.SimpleCache).toBe(sdk.SimpleCache);
});

test("the test's own fetch stays Node's, unless it is given Fastly's options", async () => {
  const origin = await startOrigin((_, response) => response.end('hi'));
  expect(await fetch(origin.url)).toBeInstanceOf(Response);
  const cached = async () =>
    (await fetch(origin.url, { cacheOverride: new CacheOverride({ ttl: 9 }) })).cached;
  expect([await cached(), await cached()]).toEqual([false, true]);
});

test('a module that Fastly lacks is named, and so is an unknown option', () => {
  expect(() => localpop().load('\0fastly:kv')).toThrow(/no module "fastly:kv". It has fastly:acl/);
  expect(() => localpop({ root: '.' })).toThrow(/no option "root"/);
});

test("dependencies that are written against Fastly's SDK go through Vite", () => {
  const root = tempProject({
    'package.json': '{ "dependencies": { "edge-lib": "1", "plain-lib": "1" } }',
    'node_modules/edge-lib/package.json': '{ "peerDependencies": { "@fastly/js-compute": "3" } }',
    'node_modules/plain-lib/package.json': '{}',
  });
  const { inline } = localpop().config({ root }).test.server.deps;
  const inlined = (name) => inline.some((pattern) => pattern.test(`${root}/node_modules/${name}/index.js`));
  expect(['edge-lib', '@fastly/esi', 'plain-lib'].map(inlined)).toEqual([true, true, false]);
});

test('localpop/types declares every export of every module', () => {
  const blocks = readFileSync(new URL('../../../../types/modules.d.ts', import.meta.url), 'utf8').split(
    'declare module ',
  );
  for (const [name, members] of Object.entries(internal.MODULES)) {
    const words = blocks.find((block) => block.startsWith(`'${name}'`))?.split(/\W+/);
    expect(words, name).toEqual(expect.arrayContaining(Object.keys(members)));
  }
});
