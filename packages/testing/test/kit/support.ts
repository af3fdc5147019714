import { createPop } from 'localpop/testing';
import { onTestFinished } from 'vitest';

/** Passes each request to the backend "origin", and answers a failure with its name and message. */
export const proxy = (event) =>
  fetch(event.request, { backend: 'origin' }).catch(
    (error) => new Response(`${error.name}: ${error.message}`, { status: 502 }),
  );

export const PROXY_SOURCE = `addEventListener('fetch', (event) =>
  event.respondWith(fetch(event.request, { backend: 'origin' })));`;

export const cacheable = (body = 'hello', control = 'max-age=60') =>
  new Response(body, { headers: { 'cache-control': control } });

/** Disposed when the test ends. */
export async function openPop(options) {
  const pop = await createPop(options);
  onTestFinished(() => pop.dispose());
  return pop;
}

export const proxyTo = (origin, options = {}) =>
  openPop({ handler: proxy, backends: { origin }, ...options });

export const textOf = async (pop, ...args) => (await pop.fetch(...args)).text();
