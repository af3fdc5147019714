/**
 * Types for a Compute app in a project that does not install @fastly/js-compute. They add Fastly's members to
 * the fetch classes of @types/node or lib DOM. Use these or Fastly's, not both.
 */
/// <reference path="./modules.d.ts" />
import type { CacheOverride, CacheOverrideInit, CacheOverrideMode } from 'fastly:cache-override';
import type * as sdk from 'localpop/sdk';

type Standard =
  | ('body' | 'bodyUsed' | 'arrayBuffer' | 'blob' | 'formData' | 'json' | 'text' | 'clone')
  | ('headers' | 'method' | 'url' | 'ok' | 'redirected' | 'status' | 'statusText' | 'type');

type FastlyRequest = Omit<sdk.Request, Standard>;
type FastlyResponse = Omit<sdk.Response, Standard>;

interface FastlyRequestInit extends Omit<sdk.RequestInit, Standard | 'cacheOverride'> {
  cacheOverride?: CacheOverride | CacheOverrideInit | CacheOverrideMode;
}

// Without lib DOM, the global constructors are typed by this package.
declare module 'undici-types' {
  interface RequestInit extends FastlyRequestInit {}
  interface Request extends FastlyRequest {}
  interface Response extends FastlyResponse {}
}

declare global {
  interface RequestInit extends FastlyRequestInit {}
  interface Request extends FastlyRequest {}
  interface Response extends FastlyResponse {}

  interface FetchEvent extends Omit<sdk.FetchEvent, 'request'> {
    readonly request: Request;
  }

  function addEventListener(type: 'fetch', listener: (event: FetchEvent) => unknown): void;
}
