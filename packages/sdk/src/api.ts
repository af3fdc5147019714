/** What `localpop/sdk` offers: the classes and functions that an app sees. */
export { CacheEntry, CacheState, TransactionCacheEntry } from './cache/cache-entry.ts';
export {
  type AfterSend,
  type BeforeSend,
  type BodyTransform,
  type CacheOptions,
  CacheOverride,
  type CacheOverrideInit,
  type CacheOverrideMode,
} from './cache/cache-override.ts';
export { CoreCache, PendingTransaction } from './cache/core-cache.ts';
export { FastlyBody } from './cache/fastly-body.ts';
export { purgeSurrogateKey } from './cache/purge.ts';
export { SimpleCache, SimpleCacheEntry } from './cache/simple-cache.ts';
export type { FetchEvent } from './event/fetch-event.ts';
export { CandidateResponse } from './fetch/candidate-response.ts';
export { fetch } from './fetch/fetch.ts';
export { env } from './globals/env.ts';
export { includeBytes } from './globals/include-bytes.ts';
export { Headers, type HeadersInit } from './http/headers.ts';
export { Request, type RequestInfo, type RequestInit } from './http/request.ts';
export { Response, type ResponseInit } from './http/response.ts';
export { Acl } from './services/acl.ts';
export {
  allowDynamicBackends,
  Backend,
  enforceExplicitBackends,
  setDefaultBackend,
  setDefaultDynamicBackendConfig,
} from './services/backend.ts';
export type { BackendConfiguration, DefaultBackendConfiguration } from './services/backend-options.ts';
export { ConfigStore, Dictionary } from './services/config-store.ts';
export type { ClientInfo, ServerInfo } from './services/connection-info.ts';
export { vCpuTime } from './services/cpu-time.ts';
export { Device } from './services/device.ts';
export { EdgeRateLimiter, PenaltyBox, RateCounter } from './services/edge-rate-limiter.ts';
export {
  enableDebugLogging,
  mapAndLogError,
  mapError,
  sdkVersion,
  setBaseURL,
} from './services/experimental.ts';
export { fastly } from './services/fastly-global.ts';
export { type Geolocation, getGeolocationForIpAddress } from './services/geolocation.ts';
export { createFanoutHandoff, createWebsocketHandoff } from './services/handoffs.ts';
export type { Element, ElementRewriterOptions } from './services/html-rewriter/element.ts';
export { HTMLRewritingStream } from './services/html-rewriter/rewriting-stream.ts';
export {
  Auto,
  BWAlgorithm,
  CropMode,
  Disable,
  Enable,
  Fit,
  Format,
  Metadata,
  Optimize,
  Orient,
  Profile,
  Region,
  ResizeFilter,
} from './services/image-optimizer/enums.ts';
export { type ImageOptimizerOptions, optionsToQueryString } from './services/image-optimizer/query.ts';
export { type KVListOptions, type KVPutOptions, KVStore } from './services/kv-store.ts';
export { KVStoreEntry } from './services/kv-store-entry.ts';
export { type ConsoleLoggingOptions, configureConsole, Logger } from './services/logger.ts';
export { type ReusableSandboxOptions, setReusableSandboxOptions } from './services/sandbox-options.ts';
export { SecretStore, SecretStoreEntry } from './services/secret-store.ts';
export { type InspectConfig, type InspectResponse, inspect } from './services/security.ts';
export { Shield, type ShieldBackendConfiguration } from './services/shielding.ts';
