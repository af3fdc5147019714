import { runAfterSend } from 'localpop/testing';
import { expect, test } from 'vitest';
import { renderProduct, ttlByContentType } from '../src/callbacks.ts';

test('a product is stored as HTML', async () => {
  const result = await runAfterSend(renderProduct, Response.json({ name: 'Sencha', price: 850 }));

  expect(result.body).toBe('<h1>Sencha</h1>\n<p>$8.50</p>\n');
  expect(result.headers.get('content-type')).toBe('text/html; charset=utf-8');
  expect(result).toMatchObject({ decision: 'stored', ttl: 60, surrogateKeys: ['products'] });
});

test("a product's name stays text", async () => {
  const { body } = await runAfterSend(renderProduct, Response.json({ name: '<b>', price: 0 }));

  expect(body).toContain('<h1>&#60;b&#62;</h1>');
});

test('a missing product is neither rendered nor stored', async () => {
  const result = await runAfterSend(renderProduct, new Response('Not found', { status: 404 }));

  expect(result).toMatchObject({ decision: 'not-stored', body: 'Not found' });
});

test.each([
  ['image/png', 86_400],
  ['text/html', 300],
  ['application/json', 5],
])('%s is stored for %i s', async (type, seconds) => {
  const headers = { 'content-type': type, 'cache-control': 'max-age=5' };

  expect(await runAfterSend(ttlByContentType, new Response('', { headers }))).toBeStoredFor(seconds);
});
