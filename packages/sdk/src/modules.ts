import { CacheEntry, CacheState, TransactionCacheEntry } from './cache/cache-entry.ts';
import { CacheOverride } from './cache/cache-override.ts';
import { CoreCache, PendingTransaction } from './cache/core-cache.ts';
import { FastlyBody } from './cache/fastly-body.ts';
import { purgeSurrogateKey } from './cache/purge.ts';
import { SimpleCache, SimpleCacheEntry } from './cache/simple-cache.ts';
import { env } from './globals/env.ts';
import { includeBytes } from './globals/include-bytes.ts';
import { Acl } from './services/acl.ts';
import {
  allowDynamicBackends,
  Backend,
  enforceExplicitBackends,
  setDefaultBackend,
  setDefaultDynamicBackendConfig,
} from './services/backend.ts';
import { needsNew, notInstantiable } from './services/call-guard.ts';
import { ConfigStore, Dictionary } from './services/config-store.ts';
import { vCpuTime } from './services/cpu-time.ts';
import { Device } from './services/device.ts';
import { EdgeRateLimiter, PenaltyBox, RateCounter } from './services/edge-rate-limiter.ts';
import {
  enableDebugLogging,
  mapAndLogError,
  mapError,
  sdkVersion,
  setBaseURL,
} from './services/experimental.ts';
import { fastly } from './services/fastly-global.ts';
import { getGeolocationForIpAddress } from './services/geolocation.ts';
import { createFanoutHandoff, createWebsocketHandoff } from './services/handoffs.ts';
import { HTMLRewritingStream } from './services/html-rewriter/rewriting-stream.ts';
import { KVStore } from './services/kv-store.ts';
import { KVStoreEntry } from './services/kv-store-entry.ts';
import { configureConsole, Logger } from './services/logger.ts';
import { setReusableSandboxOptions } from './services/sandbox-options.ts';
import { SecretStore, SecretStoreEntry } from './services/secret-store.ts';
import { inspect } from './services/security.ts';
import { Shield } from './services/shielding.ts';

export type ModuleTable = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

/** What each `fastly:` module exports. */
export const MODULES: ModuleTable = {
  'fastly:acl': { Acl: notInstantiable(Acl) },
  'fastly:backend': {
    Backend: needsNew(Backend),
    enforceExplicitBackends,
    setDefaultBackend,
    setDefaultDynamicBackendConfig,
  },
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
  'fastly:compute': { purgeSurrogateKey, vCpuTime },
  'fastly:config-store': { ConfigStore: needsNew(ConfigStore) },
  'fastly:device': { Device: notInstantiable(Device) },
  'fastly:dictionary': { Dictionary: needsNew(Dictionary) },
  'fastly:edge-rate-limiter': {
    EdgeRateLimiter: needsNew(EdgeRateLimiter),
    PenaltyBox: needsNew(PenaltyBox),
    RateCounter: needsNew(RateCounter),
  },
  'fastly:env': { env },
  'fastly:experimental': {
    allowDynamicBackends,
    enableDebugLogging,
    includeBytes,
    mapAndLogError,
    mapError,
    sdkVersion,
    setBaseURL,
    setDefaultBackend,
    setReusableSandboxOptions,
  },
  'fastly:fanout': { createFanoutHandoff },
  'fastly:geolocation': { getGeolocationForIpAddress },
  'fastly:html-rewriter': { HTMLRewritingStream: needsNew(HTMLRewritingStream) },
  'fastly:image-optimizer': { ...fastly.imageOptimizer },
  'fastly:kv-store': { KVStore: needsNew(KVStore) },
  'fastly:logger': { configureConsole, Logger: needsNew(Logger) },
  'fastly:secret-store': { SecretStore: needsNew(SecretStore), SecretStoreEntry },
  'fastly:security': { inspect },
  'fastly:shielding': { Shield },
  'fastly:websocket': { createWebsocketHandoff },
};

/** Fastly's classes are globals as well, but for those of these modules, which hang off `fastly`. */
const NAMESPACED: readonly string[] = ['fastly:image-optimizer', 'fastly:shielding'];

/** The globals that Fastly adds to the web's. Older apps use them in place of imports. */
export const FASTLY_GLOBALS: Readonly<Record<string, unknown>> = {
  ...Object.fromEntries(
    Object.entries(MODULES)
      .flatMap(([module, members]) => (NAMESPACED.includes(module) ? [] : Object.entries(members)))
      .filter(([name]) => /^[A-Z]/.test(name)),
  ),
  KVStoreEntry,
  fastly,
};
