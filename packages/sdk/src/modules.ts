import { CacheEntry, CacheState, TransactionCacheEntry } from './cache/cache-entry.ts';
import { CacheOverride } from './cache/cache-override.ts';
import { CoreCache, PendingTransaction } from './cache/core-cache.ts';
import { FastlyBody } from './cache/fastly-body.ts';
import { purgeSurrogateKey } from './cache/purge.ts';
import { SimpleCache, SimpleCacheEntry } from './cache/simple-cache.ts';
import { env } from './globals/env.ts';
import { includeBytes } from './globals/include-bytes.ts';
import { notEmulated } from './services/pending.ts';
import { setReusableSandboxOptions } from './services/sandbox-options.ts';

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
  'fastly:compute': { purgeSurrogateKey, ...notEmulated('vCpuTime') },
  'fastly:env': { env },
  'fastly:experimental': {
    includeBytes,
    setReusableSandboxOptions,
    sdkVersion: '3.46.0',
    ...notEmulated(
      'enableDebugLogging',
      'setBaseURL',
      'setDefaultBackend',
      'allowDynamicBackends',
      'mapAndLogError',
      'mapError',
    ),
  },
  'fastly:acl': notEmulated('Acl'),
  'fastly:backend': notEmulated(
    'Backend',
    'setDefaultDynamicBackendConfig',
    'setDefaultBackend',
    'enforceExplicitBackends',
  ),
  'fastly:config-store': notEmulated('ConfigStore'),
  'fastly:dictionary': notEmulated('Dictionary'),
  'fastly:device': notEmulated('Device'),
  'fastly:edge-rate-limiter': notEmulated('RateCounter', 'PenaltyBox', 'EdgeRateLimiter'),
  'fastly:fanout': notEmulated('createFanoutHandoff'),
  'fastly:websocket': notEmulated('createWebsocketHandoff'),
  'fastly:geolocation': notEmulated('getGeolocationForIpAddress'),
  'fastly:logger': notEmulated('Logger', 'configureConsole'),
  'fastly:kv-store': notEmulated('KVStore'),
  'fastly:secret-store': notEmulated('SecretStore', 'SecretStoreEntry'),
  'fastly:html-rewriter': notEmulated('HTMLRewritingStream'),
  'fastly:image-optimizer': notEmulated(
    'Region',
    'Auto',
    'Format',
    'BWAlgorithm',
    'Disable',
    'Enable',
    'Fit',
    'Metadata',
    'Optimize',
    'Orient',
    'Profile',
    'ResizeFilter',
    'CropMode',
    'optionsToQueryString',
  ),
  'fastly:shielding': notEmulated('Shield'),
  'fastly:security': notEmulated('inspect'),
};

/** The globals that Fastly adds to the web's. Older apps use them in place of imports. */
export const FASTLY_GLOBALS: Readonly<Record<string, unknown>> = {
  ...MODULES['fastly:body'],
  ...MODULES['fastly:cache'],
  CacheOverride,
  ...notEmulated(
    'Acl',
    'Backend',
    'ConfigStore',
    'Dictionary',
    'Device',
    'RateCounter',
    'PenaltyBox',
    'EdgeRateLimiter',
    'Logger',
    'KVStore',
    'SecretStore',
    'SecretStoreEntry',
    'HTMLRewritingStream',
  ),
  fastly: {
    env: { get: env },
    includeBytes,
    purgeSurrogateKey,
    setReusableSandboxOptions,
    sdkVersion: '3.46.0',
  },
};
