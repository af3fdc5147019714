import { CacheEntry, CacheState, TransactionCacheEntry } from './cache/cache-entry.ts';
import { CacheOverride } from './cache/cache-override.ts';
import { CoreCache, PendingTransaction } from './cache/core-cache.ts';
import { FastlyBody } from './cache/fastly-body.ts';
import { purgeSurrogateKey } from './cache/purge.ts';
import { SimpleCache, SimpleCacheEntry } from './cache/simple-cache.ts';
import { env } from './globals/env.ts';
import { includeBytes } from './globals/include-bytes.ts';

export type ModuleTable = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

/** What each `fastly:` module exports. */
export const MODULES: ModuleTable = {
  'fastly:body': { FastlyBody },
  'fastly:cache': {
    CacheEntry,
    CacheState,
    CoreCache,
    PendingTransaction,
    SimpleCache,
    SimpleCacheEntry,
    TransactionCacheEntry,
  },
  'fastly:cache-override': { CacheOverride },
  'fastly:compute': { purgeSurrogateKey },
  'fastly:env': { env },
  'fastly:experimental': { includeBytes },
};

/** The globals that Fastly adds to the web's. Older apps use them in place of imports. */
export const FASTLY_GLOBALS: Readonly<Record<string, unknown>> = {
  ...MODULES['fastly:body'],
  ...MODULES['fastly:cache'],
  CacheOverride,
};
