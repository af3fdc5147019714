import { createPop, type TestPop } from 'localpop/testing';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { origin } from '../origin/app.ts';
import '../src/index.ts';

let pop: TestPop;

beforeEach(async () => {
  pop = await createPop({ backends: { origin } });
});

afterEach(async () => {
  vi.useRealTimers();
  await pop.dispose();
  // Nothing in the app may rely on what differs on Fastly.
  expect(pop.notes).toEqual([]);
});

test('a product is rendered once, and then comes from the cache', async () => {
  const first = await pop.fetch('/products/1');
  const second = await pop.fetch('/products/1');

  expect(first).toBeCacheMiss();
  expect(first).toBeStoredFor(60);
  expect(second).toBeCacheHit();
  expect(await second.text()).toContain('<h1>Sencha</h1>');
  expect(pop.backend('origin').requests).toHaveLength(1);
});

test('beforeSend gives the origin its token', async () => {
  await pop.fetch('/', { headers: { authorization: 'Bearer forged' } });

  const [request] = pop.backend('origin').requests;
  expect(request?.headers.get('authorization')).toBe('Bearer local-token');
  expect(request?.headers.get('host')).toBe('api.shop.example');
});

test('stale stock is served at once, and refreshed in the background', async () => {
  let count = 0;
  const headers = { 'cache-control': 'max-age=5, stale-while-revalidate=60' };
  pop.backend('origin').use(() => Response.json({ count: ++count }, { headers }));
  await pop.fetch('/stock');

  pop.clock.advance({ seconds: 6 });
  const stale = await pop.fetch('/stock');
  expect(stale).toBeStale();
  expect(await stale.json()).toEqual({ count: 1 });

  await pop.settle();
  expect(await (await pop.fetch('/stock')).json()).toEqual({ count: 2 });
});

test('fake timers expire a page too', async () => {
  vi.useFakeTimers();
  await pop.fetch('/');

  vi.advanceTimersByTime(299_000);
  expect(await pop.fetch('/')).toBeCacheHit();
  vi.advanceTimersByTime(2000);
  expect(await pop.fetch('/')).toBeCacheMiss();
});

test('a crowd makes one request to the origin', async () => {
  const hold = pop.backend('origin').hold();
  const crowd = Array.from({ length: 20 }, () => pop.fetch('/products/2'));
  await hold.reached;
  hold.release();
  await Promise.all(crowd);

  expect(pop.backend('origin').requests).toHaveLength(1);
  expect(pop.trace.filter(({ outcome }) => outcome === 'collapsed')).toHaveLength(19);
});

test('an origin that is down gives a 502', async () => {
  pop.backend('origin').fail('refused');

  expect((await pop.fetch('/products/1')).status).toBe(502);
  expect(pop.logs.at(-1)?.message).toContain('Connection refused');
});

test('a product that is cut short is not kept', async () => {
  pop.backend('origin').fail('truncated', { times: 1 });

  expect((await pop.fetch('/products/1')).status).toBe(502);
  expect(await (await pop.fetch('/products/1')).text()).toContain('Sencha');
});

test('purging the products leaves the other pages', async () => {
  await Promise.all([pop.fetch('/'), pop.fetch('/products/1')]);

  pop.purge({ key: 'products' });

  expect(await pop.fetch('/products/1')).toBeCacheMiss();
  expect(await pop.fetch('/')).toBeCacheHit();
});
