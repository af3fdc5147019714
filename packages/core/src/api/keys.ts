import { Buffer } from 'node:buffer';
import { keyDigest } from '../http/cache-key.ts';

const MAX_KEY_BYTES: number = 8135;

/** Checks a key of the core or simple cache. `method` starts the message, as in Fastly's. */
export function checkKey(method: string, key: string): string {
  if (key.length === 0) throw new Error(`${method}: key can not be an empty string`);
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) {
    throw new Error(`${method}: key is too long, the maximum allowed length is ${MAX_KEY_BYTES}.`);
  }
  return key;
}

/** The surrogate key that purges a simple cache entry: everywhere, or if `pop` is named, in that POP. */
export function simplePurgeKey(key: string, pop: string = ''): string {
  return keyDigest(key + pop);
}

/** Fastly's Go SDK attaches the whole digests and its JavaScript SDK their first 22 digits. Either purges here. */
export function simpleSurrogateKeys(key: string, pop: string): string[] {
  return [simplePurgeKey(key), simplePurgeKey(key, pop)].flatMap((digest) => [digest, digest.slice(0, 22)]);
}
