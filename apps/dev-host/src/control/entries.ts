/** Turns the store's entries into what the API shows. */
import { Body, type CacheStore, type Entry, type Journal, previewBody, simplePurgeKey } from '@localpop/core';
import { maskHeaders } from './mask.ts';
import type { EntryDetail, EntrySummary } from './wire.ts';

const PREVIEW_BYTES: number = 16 * 1024;
const MAX_VARIANTS: number = 50;

/** The core and simple caches share a space. Only the simple cache attaches the key that purges its entry. */
function cacheOf({ space, key, surrogateKeys }: Entry): EntrySummary['cache'] {
  if (space === 'http') return 'http';
  return surrogateKeys.length > 0 && surrogateKeys.includes(simplePurgeKey(key)) ? 'simple' : 'core';
}

export function summarize(entry: Entry, now: number, reveal: boolean): EntrySummary {
  const { id, key, body, response, surrogateKeys, hits, freshUntil, staleFrom } = entry;
  const variant: EntrySummary['variant'] = entry.variant ? JSON.parse(entry.variant) : [];
  const age = entry.age(now);
  return {
    id,
    cache: cacheOf(entry),
    marker: !body,
    key,
    url: response?.url,
    status: response?.status,
    state: entry.state(now),
    variant: reveal ? variant : maskHeaders(variant),
    surrogateKeys,
    size: body?.size ?? 0,
    hits,
    age: age / 1000,
    ttl: Math.max(0, freshUntil - age) / 1000,
    ttlSource: response?.ttlSource,
    swr: entry.staleWhileRevalidate / 1000,
    swrSource: response?.swrSource,
    staleIfError: entry.staleIfError / 1000,
    softPurged: entry.softPurgedAt !== undefined,
    until: {
      fresh: freshUntil / 1000,
      staleWhileRevalidate: (staleFrom + entry.staleWhileRevalidate) / 1000,
      staleIfError: (staleFrom + entry.staleIfError) / 1000,
    },
  };
}

export function describeEntry(
  journal: Journal,
  store: CacheStore,
  entry: Entry,
  reveal: boolean,
): EntryDetail {
  const { body, response, sensitive, userMetadata } = entry;
  const now = store.clock.now();
  const variants = store.variants(entry.space, entry.key).sort((a, b) => a.id - b.id);
  const showsContent = reveal || !sensitive;
  return {
    ...summarize(entry, now, reveal),
    headers: response && (reveal ? response.headers : maskHeaders(response.headers)),
    body: showsContent && body ? previewBody(body, PREVIEW_BYTES, journal.secrets) : undefined,
    userMetadata:
      showsContent && userMetadata?.length
        ? previewBody(Body.of(userMetadata), PREVIEW_BYTES, journal.secrets)
        : undefined,
    sensitive,
    variants: variants.slice(-MAX_VARIANTS).map((variant) => summarize(variant, now, reveal)),
    variantCount: variants.length,
  };
}
