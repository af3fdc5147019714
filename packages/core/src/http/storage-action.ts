import { findRestriction } from './freshness.ts';
import { getHeader, hasHeader, type ResponseHead } from './headers.ts';
import { parseVary } from './vary.ts';

export type StorageAction = 'insert' | 'update' | 'do-not-store' | 'record-uncacheable';

export interface StorageDecision {
  action: StorageAction;
  /** Why it is not stored, or why the default was overridden. */
  reason?: string;
}

const CACHEABLE_STATUSES: readonly number[] = [200, 203, 300, 301, 302, 404, 410];

export function isCacheableStatus(status: number): boolean {
  return CACHEABLE_STATUSES.includes(status);
}

export function stores(action: StorageAction): boolean {
  return action === 'insert' || action === 'update';
}

function whyUncacheable({ status, headers }: ResponseHead): string | undefined {
  if (!isCacheableStatus(status)) return `status ${status} is not cacheable`;
  const restriction = findRestriction(headers, 'private', 'no-store');
  if (restriction) return `it has ${restriction}`;
  return parseVary(getHeader(headers, 'vary')).includes('*') ? 'it has Vary: *' : undefined;
}

/** What Compute does with a response unless `afterSend` says otherwise. */
export function suggestStorage(response: ResponseHead, revalidated: boolean): StorageDecision {
  const reason = revalidated ? undefined : whyUncacheable(response);
  if (reason) {
    // An error leaves no marker, so that requests keep queueing and spare the failing backend.
    const failing = response.status >= 400 && !isCacheableStatus(response.status);
    return { action: failing ? 'do-not-store' : 'record-uncacheable', reason };
  }
  if (hasHeader(response.headers, 'set-cookie')) {
    return { action: 'record-uncacheable', reason: 'it has Set-Cookie' };
  }
  return { action: revalidated ? 'update' : 'insert' };
}

/** Applies the `cache` value that `afterSend` returned. */
export function overrideStorage(
  suggested: StorageDecision,
  cache: boolean | 'uncacheable' | undefined,
  revalidated: boolean,
): StorageDecision {
  if (cache === undefined) return suggested;
  const reason = `afterSend returned cache: ${cache === 'uncacheable' ? "'uncacheable'" : cache}`;
  if (cache === true) return { action: revalidated ? 'update' : 'insert', reason };
  return { action: cache ? 'record-uncacheable' : 'do-not-store', reason };
}

/** How long a hit-for-pass marker lives, in seconds. */
export function markerLifetime(ttl: number): number {
  return Math.min(Math.max(ttl, 120), 3690);
}
