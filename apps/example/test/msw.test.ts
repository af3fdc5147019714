import { createPop } from 'localpop/testing';
import { HttpResponse, http } from 'msw';
import { setupServer } from 'msw/node';
import { afterAll, beforeAll, expect, test } from 'vitest';
import '../src/index.ts';

const server = setupServer();
beforeAll(() => server.listen({ onUnhandledRequest: 'error' }));
afterAll(() => server.close());

test('msw answers beneath the cache', async () => {
  server.use(
    http.get('https://api.shop.example/products/7', () => HttpResponse.json({ name: 'Oolong', price: 990 })),
  );
  await using pop = await createPop({ backends: { origin: 'https://api.shop.example' } });

  expect(await (await pop.fetch('/products/7')).text()).toContain('<h1>Oolong</h1>');
  expect(await pop.fetch('/products/7')).toBeCacheHit();
  expect(pop.backend('origin').requests).toHaveLength(1);
});
