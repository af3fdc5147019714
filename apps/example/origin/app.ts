/** The shop's origin: a small API that wants a token. */
import { Hono } from 'hono';
import { bearerAuth } from 'hono/bearer-auth';
import type { Product } from '../src/page.ts';

const PRODUCTS: ReadonlyMap<string, Product> = new Map([
  ['1', { name: 'Sencha', price: 850 }],
  ['2', { name: 'Assam', price: 620 }],
  ['3', { name: 'Rooibos', price: 540 }],
]);

const HOME: string = `<h1>Tea shop</h1>
<img src="/logo.svg" alt="" width="48">
<ul>
${[...PRODUCTS].map(([id, { name }]) => `<li><a href="/products/${id}">${name}</a></li>`).join('\n')}
</ul>
<p><a href="/stock">Stock</a></p>
`;

const LOGO: string =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2 2"><circle cx="1" cy="1" r="1" fill="teal"/></svg>\n';

export const origin: Hono = new Hono();

origin.use(bearerAuth({ token: 'local-token' }));

origin.get('/', (c) => c.html(HOME));

origin.get('/logo.svg', (c) => c.body(LOGO, 200, { 'content-type': 'image/svg+xml' }));

origin.get('/products/:id', (c) => {
  const product = PRODUCTS.get(c.req.param('id'));
  return product ? c.json(product) : c.notFound();
});

origin.get('/stock', (c) => {
  c.header('cache-control', 'max-age=5, stale-while-revalidate=60');
  return c.json({ countedAt: new Date().toISOString() });
});

origin.notFound((c) => c.text('Not found\n', 404, { 'cache-control': 'max-age=10' }));
