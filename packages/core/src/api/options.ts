import { toBytes } from '../body/bytes.ts';
import { type HeadersLike, toHeaderList } from '../http/headers.ts';
import { parseSurrogateKeys } from '../http/surrogate-keys.ts';
import { parseVary } from '../http/vary.ts';
import type { Address, WriteOptions } from '../store/entry.ts';
import { checkKey } from './keys.ts';

export interface LookupOptions {
  /** Request headers, which select the variant. */
  headers?: HeadersLike;
}

/** Durations are in milliseconds. */
export interface InsertOptions {
  maxAge: number;
  initialAge?: number;
  staleWhileRevalidate?: number;
  /** The size that the body will have. Readers fail if it turns out otherwise. */
  length?: number;
  vary?: Iterable<string>;
  surrogateKeys?: Iterable<string>;
  userMetadata?: string | Uint8Array;
  sensitive?: boolean;
}

export function toAddress(method: string, key: string, options: LookupOptions): Address {
  if (typeof key !== 'string') throw new TypeError(`${method}: the key must be a string, not ${typeof key}.`);
  return { space: 'core', key: checkKey(method, key), headers: toHeaderList(options.headers) };
}

function words(items: Iterable<string> = []): string {
  return typeof items === 'string' ? items : [...items].join(' ');
}

export function toWriteOptions(options: InsertOptions): WriteOptions {
  if (options?.maxAge === undefined)
    throw new TypeError('maxAge is required: how long the entry is fresh, in ms.');
  for (const name of ['maxAge', 'initialAge', 'staleWhileRevalidate', 'length'] as const) {
    const value = options[name] ?? 0;
    if (!Number.isFinite(value) || value < 0)
      throw new RangeError(`${name} must be a number of 0 or more, not ${value}.`);
  }
  return {
    maxAge: options.maxAge,
    initialAge: options.initialAge,
    staleWhileRevalidate: options.staleWhileRevalidate,
    vary: parseVary(words(options.vary)),
    surrogateKeys: parseSurrogateKeys(words(options.surrogateKeys)),
    userMetadata: options.userMetadata === undefined ? undefined : toBytes(options.userMetadata),
    sensitive: options.sensitive,
  };
}
