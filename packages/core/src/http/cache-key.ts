import { hash } from 'node:crypto';
import { firstHeader, type HeaderList } from './headers.ts';

/** Carries the digest of an app's own cache key. It never reaches a backend. */
export const CACHE_KEY_HEADER: string = 'fastly-xqd-cache-key';

/** SHA-256 in upper-case hex. */
export function keyDigest(key: string): string {
  return hash('sha256', key, 'hex').toUpperCase();
}

/** The authority and the path with its query, of a URL that is already absolute. */
export function splitUrl(url: string): { host: string; target: string } {
  const match = /^[^:]+:\/\/(?:[^/?#@]*@)?([^/?#]*)([^#]*)/.exec(url);
  return { host: match?.[1] ?? '', target: match?.[2] || '/' };
}

/** Host, path and query. The scheme and the backend are not part of it, and the query is not reordered. */
export function defaultCacheKey(url: string, headers: HeaderList): string {
  const { host, target } = splitUrl(url);
  // Escaped so that no Host header can pose as the start of a path.
  return (firstHeader(headers, 'host') ?? host).toLowerCase().replaceAll('/', '%2F') + target;
}

/** The surrogate key that Fastly gives each entry: its cache key in hex. An app's own key is that already. */
export function automaticSurrogateKey(cacheKey: string): string {
  return cacheKey.includes('/') ? keyDigest(cacheKey) : cacheKey;
}
