/** The `fastly:` modules, typed by localpop's own classes. */

declare module 'fastly:acl' {
  export { Acl } from 'localpop/sdk';
}

declare module 'fastly:backend' {
  export {
    Backend,
    type BackendConfiguration,
    type DefaultBackendConfiguration,
    enforceExplicitBackends,
    setDefaultBackend,
    setDefaultDynamicBackendConfig,
  } from 'localpop/sdk';
}

declare module 'fastly:body' {
  export { FastlyBody } from 'localpop/sdk';
}

declare module 'fastly:cache' {
  export {
    CacheEntry,
    CacheState,
    CoreCache,
    PendingTransaction,
    SimpleCache,
    SimpleCacheEntry,
    TransactionCacheEntry,
  } from 'localpop/sdk';
}

declare module 'fastly:cache-override' {
  import type * as sdk from 'localpop/sdk';

  export type { CacheOptions, CacheOverrideMode } from 'localpop/sdk';

  /** The callbacks are typed with the global classes, as an app writes them. */
  export interface CacheOverrideInit extends Omit<sdk.CacheOverrideInit, 'beforeSend' | 'afterSend'> {
    beforeSend?: (request: Request) => unknown;
    afterSend?: (response: Response) => ReturnType<sdk.AfterSend>;
  }

  export type CacheOverride = sdk.CacheOverride;
  export const CacheOverride: {
    new (mode: sdk.CacheOverrideMode, init?: CacheOverrideInit): CacheOverride;
    new (init: CacheOverrideInit): CacheOverride;
  };
}

declare module 'fastly:compute' {
  export { purgeSurrogateKey, vCpuTime } from 'localpop/sdk';
}

declare module 'fastly:config-store' {
  export { ConfigStore } from 'localpop/sdk';
}

declare module 'fastly:device' {
  export { Device } from 'localpop/sdk';
}

declare module 'fastly:dictionary' {
  export { Dictionary } from 'localpop/sdk';
}

declare module 'fastly:edge-rate-limiter' {
  export { EdgeRateLimiter, PenaltyBox, RateCounter } from 'localpop/sdk';
}

declare module 'fastly:env' {
  export { env } from 'localpop/sdk';
}

declare module 'fastly:experimental' {
  export {
    allowDynamicBackends,
    enableDebugLogging,
    includeBytes,
    mapAndLogError,
    mapError,
    sdkVersion,
    setBaseURL,
    setDefaultBackend,
    setReusableSandboxOptions,
  } from 'localpop/sdk';
}

declare module 'fastly:fanout' {
  export { createFanoutHandoff } from 'localpop/sdk';
}

declare module 'fastly:geolocation' {
  export { type Geolocation, getGeolocationForIpAddress } from 'localpop/sdk';
}

declare module 'fastly:html-rewriter' {
  export { type Element, type ElementRewriterOptions, HTMLRewritingStream } from 'localpop/sdk';
}

declare module 'fastly:image-optimizer' {
  export {
    Auto,
    BWAlgorithm,
    CropMode,
    Disable,
    Enable,
    Fit,
    Format,
    type ImageOptimizerOptions,
    Metadata,
    Optimize,
    Orient,
    optionsToQueryString,
    Profile,
    Region,
    ResizeFilter,
  } from 'localpop/sdk';
}

declare module 'fastly:kv-store' {
  export { KVStore, type KVStoreEntry } from 'localpop/sdk';
}

declare module 'fastly:logger' {
  export { configureConsole, Logger } from 'localpop/sdk';
}

declare module 'fastly:secret-store' {
  export { SecretStore, SecretStoreEntry } from 'localpop/sdk';
}

declare module 'fastly:security' {
  export { type InspectConfig, type InspectResponse, inspect } from 'localpop/sdk';
}

declare module 'fastly:shielding' {
  export { Shield } from 'localpop/sdk';
}

declare module 'fastly:websocket' {
  export { createWebsocketHandoff } from 'localpop/sdk';
}
