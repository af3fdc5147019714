import { CandidateResponse } from 'localpop/sdk';
import { runAfterSend } from 'localpop/testing';
import { expect, test } from 'vitest';
import { cacheable } from './support.ts';

test('gives all that a callback decided', async () => {
  const result = await runAfterSend(
    (response) => {
      expect(response).toBeInstanceOf(CandidateResponse);
      expect([response.ttl, response.url]).toEqual([60, 'https://shop.test/a']);
      Object.assign(response, { status: 203, ttl: 5, swr: 7, vary: ['accept'], surrogateKeys: ['k'] });
      response.headers.set('x-seen', 'yes');
      return { cache: true, bodyTransformFn: (body) => new Uint8Array(body).reverse() };
    },
    cacheable('abc'),
    { url: 'https://shop.test/a' },
  );
  expect(result).toMatchObject({ decision: 'stored', stored: true, cache: true, status: 203, body: 'cba' });
  expect(result).toMatchObject({ ttl: 5, swr: 7, vary: ['accept'], surrogateKeys: ['k'], notes: [] });
  expect(result.headers.get('x-seen')).toBe('yes');
});

test('without a change, the headers decide', async () => {
  const headers = { 'surrogate-control': 'max-age=9', 'surrogate-key': 'a b' };
  expect(await runAfterSend(() => {}, new Response('x', { headers }))).toMatchObject({
    ttl: 9,
    surrogateKeys: ['a', 'b'],
  });
  const withCookie = await runAfterSend(() => {}, new Response('x', { headers: { 'set-cookie': 'a=1' } }));
  expect(withCookie).toMatchObject({ stored: false, reason: expect.stringMatching(/set-cookie/i) });
});

test.each([
  [false, 'not-stored'],
  ['uncacheable', 'hit-for-pass'],
])('cache: %j is %s', async (cache, decision) => {
  expect(await runAfterSend(async () => ({ cache }), cacheable())).toMatchObject({ decision, body: 'hello' });
});

test("rejects with the callback's own error, or for bad arguments", async () => {
  const error = new Error('no');
  await expect(runAfterSend(() => Promise.reject(error), cacheable())).rejects.toBe(error);
  await expect(runAfterSend(cacheable(), () => {})).rejects.toThrow(/takes an afterSend callback, then/);
  await expect(runAfterSend(() => {}, cacheable(), { ttl: 1 })).rejects.toThrow(/no option "ttl"/);
});
