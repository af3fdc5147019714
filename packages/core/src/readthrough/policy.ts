import { automaticSurrogateKey } from '../http/cache-key.ts';
import { findRestriction, parseAge, parseFreshness, reduceByAge, type Setting } from '../http/freshness.ts';
import { getHeader, type HeaderList } from '../http/headers.ts';
import { parseSurrogateKeys } from '../http/surrogate-keys.ts';
import { parseVary } from '../http/vary.ts';
import type { WriteOptions } from '../store/entry.ts';
import type { CacheProperties, Overrides, ReadthroughCache } from './types.ts';

/** What the policy depends on besides the current headers and overrides. `afterSend` cannot change these. */
export interface Circumstances {
  key: string;
  /** The Age that the backend sent. It shortens the TTL, whatever becomes of the header. */
  age: number;
  /** A stored Expires that a 304 without freshness headers has left outdated. */
  outdatedExpires: string | undefined;
}

export interface Policy {
  properties: CacheProperties;
  ttlSource: string;
  swrSource: string | undefined;
  /** Where the TTL comes from, if that has consequences. */
  ttlKind: 'expires' | 'default' | 'other';
}

const AFTER_OUTDATED_EXPIRES: Setting = { seconds: 120, source: 'the default after a 304 outdates Expires' };

/** The effective cache properties: the app's values, else the headers', else the defaults. */
export function derivePolicy(
  cache: ReadthroughCache,
  { key, age, outdatedExpires }: Circumstances,
  headers: HeaderList,
  overrides: Overrides,
): Policy {
  const freshness = parseFreshness(headers, age, cache.store.clock.now());
  const noCache = findRestriction(headers, 'no-cache');
  const forcedZero: Setting | undefined = noCache ? { seconds: 0, source: noCache } : undefined;
  const outdated = freshness.fromExpires && getHeader(headers, 'expires') === outdatedExpires;
  const stated = overrides.ttl ?? forcedZero ?? (outdated ? AFTER_OUTDATED_EXPIRES : freshness.ttl);
  const ttl =
    stated ??
    reduceByAge({ seconds: cache.defaultTtl ?? cache.profile.defaultTtl, source: 'the default TTL' }, age);
  // A CacheOverride with a TTL of 0 means "do not cache", whatever stale windows the backend offers.
  const noWindows = forcedZero ?? (overrides.ttlFromRequest && ttl.seconds === 0 ? ttl : undefined);
  const swr = overrides.swr ?? noWindows ?? freshness.swr;
  const headerStaleIfError = cache.profile.honoursStaleIfErrorHeader ? freshness.staleIfError : undefined;
  const fromExpires =
    freshness.fromExpires && (stated === freshness.ttl || stated === AFTER_OUTDATED_EXPIRES);
  return {
    properties: {
      ttl: ttl.seconds,
      age: parseAge(headers),
      swr: swr?.seconds ?? 0,
      staleIfError: (overrides.staleIfError ?? noWindows ?? headerStaleIfError)?.seconds ?? 0,
      vary: parseVary(overrides.vary?.join(' ') ?? getHeader(headers, 'vary')),
      surrogateKeys: surrogateKeysOf(key, headers, overrides),
      pci: overrides.pci ?? false,
    },
    ttlSource: ttl.source,
    swrSource: swr?.source,
    ttlKind: !stated ? 'default' : fromExpires ? 'expires' : 'other',
  };
}

function surrogateKeysOf(key: string, headers: HeaderList, overrides: Overrides): string[] {
  if (overrides.surrogateKeys) return parseSurrogateKeys(overrides.surrogateKeys.join(' '));
  const fromHeader = headers.flatMap(([name, value]) => (name === 'surrogate-key' ? value : [])).join(' ');
  return [
    ...new Set([
      automaticSurrogateKey(key),
      ...parseSurrogateKeys(fromHeader),
      ...parseSurrogateKeys(overrides.addedSurrogateKeys),
    ]),
  ];
}

export function toWriteOptions(properties: CacheProperties): WriteOptions {
  const initialAge = Math.round(properties.age * 1000);
  return {
    maxAge: initialAge + properties.ttl * 1000,
    initialAge,
    staleWhileRevalidate: properties.swr * 1000,
    staleIfError: properties.staleIfError * 1000,
    vary: properties.vary.filter((name) => name !== '*'),
    surrogateKeys: properties.surrogateKeys,
    sensitive: properties.pci,
  };
}
