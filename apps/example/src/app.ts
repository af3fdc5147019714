import { CacheOverride } from 'fastly:cache-override';
import { authorize, renderProduct, ttlByContentType } from './callbacks.ts';

function cacheOverrideFor(path: string): CacheOverride {
  const afterSend = path.startsWith('/products/') ? renderProduct : ttlByContentType;
  return new CacheOverride({ beforeSend: authorize, afterSend });
}

export async function handleRequest(request: Request): Promise<Response> {
  if (request.method !== 'GET' && request.method !== 'HEAD') {
    return new Response('This shop is read-only.\n', { status: 405, headers: { allow: 'GET, HEAD' } });
  }
  const cacheOverride = cacheOverrideFor(new URL(request.url).pathname);
  try {
    return await fetch(request, { backend: 'origin', cacheOverride });
  } catch (error) {
    console.error(`The origin failed: ${error}`);
    return new Response('The shop is closed for a moment.\n', { status: 502 });
  }
}
