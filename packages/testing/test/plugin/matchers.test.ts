import { SimpleCache } from 'fastly:cache';
import { expect, test } from 'vitest';
import { cacheable, openPop, proxyTo } from '../kit/support.ts';

test('each matcher tells its outcome from the others', async () => {
  const pop = await proxyTo(() => cacheable('a', 'max-age=60, stale-while-revalidate=60'));
  const responses = [];
  for (const seconds of [0, 30, 40]) {
    pop.clock.advance({ seconds });
    responses.push(await pop.fetch('/'));
  }
  ['toBeCacheMiss', 'toBeCacheHit', 'toBeStale'].forEach((matcher, own) => {
    for (const [index, response] of responses.entries())
      (index === own ? expect(response) : expect(response).not)[matcher]();
  });
  for (const response of responses) {
    expect(response).toBeStoredFor(60);
    expect(response).not.toBeStoredFor(30);
  }
  expect(pop).toHaveCacheOutcome('stale');
  expect(pop.trace[0]).toBeCacheMiss();
  await pop.settle();
  await expect(pop.fetch('/')).resolves.toBeCacheHit();
});

test('a failure says why the response was not stored', async () => {
  const pop = await proxyTo(() => new Response('a', { headers: { 'set-cookie': 'a=1' } }));
  const [first, second] = [await pop.fetch('/'), await pop.fetch('/')];
  expect(first).not.toBeStored();
  expect(() => expect(first).toBeStoredFor(60)).toThrow(/to be stored for 60 s.*not stored.*Set-Cookie/s);
  expect(() => expect(second).toBeCacheHit()).toThrow(/to be a cache hit.*earlier: miss.*Set-Cookie/s);
  expect(() => expect(first).not.toBeCacheMiss()).toThrow(/not to be a cache miss/);
});

test('a failure shows the error behind a 500', async () => {
  const response = await (await openPop({ handler: () => JSON.parse('{') })).fetch('/');
  expect(() => expect(response).toBeCacheMiss()).toThrow(
    /cache was not asked.*Uncaught in handler: SyntaxError/s,
  );
});

test('responses inside and out of pop.run are judged one by one', async () => {
  const pop = await openPop({ backends: { origin: () => cacheable() } });
  const get = () => fetch('http://a.test/', { backend: 'origin' });
  const second = await pop.run(async () => {
    expect(await get()).toBeCacheMiss();
    return get();
  });
  expect(second).toBeCacheHit();
  for (const response of await pop.run(() => Promise.all([get(), get()]))) expect(response).toBeCacheHit();
});

test('the simple cache counts if nothing was fetched', async () => {
  const handler = async () =>
    new Response((await SimpleCache.getOrSet('k', async () => ({ value: 'v', ttl: 9 }))).body);
  const pop = await openPop({ handler });
  expect(await pop.fetch('/')).toBeCacheMiss();
  expect(await pop.fetch('/')).toBeCacheHit();
});

test('what cannot be judged fails, also under not', () => {
  expect(() => expect(new Response()).not.toBeCacheHit()).toThrow(/takes a response from pop.fetch/);
  expect(() => expect(Promise.resolve()).not.toBeStale()).toThrow(/await it first/);
  expect(() => expect(undefined).not.toBeStoredFor('60')).toThrow(/number of seconds/);
  expect(() => expect(undefined).not.toHaveCacheOutcome('HIT')).toThrow(/Use hit, miss/);
});
