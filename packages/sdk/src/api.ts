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
