/** Turns the store's entries into what the API shows. */
import {
  type Body,
  type BodyPreview,
  type CacheStore,
  concatBytes,
  type Entry,
  type Journal,
  simplePurgeKey,
} from '@localpop/core';
import { maskHeaders } from './mask.ts';
import type { EntryDetail, EntrySummary } from './wire.ts';

const PREVIEW_BYTES: number = 16 * 1024;
const MAX_SECRET_BYTES: number = 64 * 1024;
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

/** `start` reaches past the preview's end, so that a secret which stands across it is still recognised. */
function preview({ secrets }: Journal, start: Uint8Array, size: number): BodyPreview {
  const truncated = size > PREVIEW_BYTES;
  const text = new TextDecoder().decode(start.subarray(0, PREVIEW_BYTES), { stream: truncated });
  if (text.includes('\uFFFD') || text.includes('\0')) return { size, truncated };
  if (!truncated) return { size, truncated, text };
  const [cut, whole] = secrets.redact([text, new TextDecoder().decode(start)] as const);
  let agreed = 0;
  while (agreed < cut.length && cut[agreed] === whole[agreed]) agreed++;
  return { size, truncated, text: cut.slice(0, agreed) };
}

/** Reads only what has arrived, so it never waits. */
function previewBody(journal: Journal, body: Body): BodyPreview {
  const reader = body.reader(0, Math.min(body.size, PREVIEW_BYTES + MAX_SECRET_BYTES));
  const chunks: Uint8Array[] = [];
  for (let chunk = reader.poll(); chunk; chunk = reader.poll()) chunks.push(chunk);
  reader.cancel();
  return preview(journal, concatBytes(chunks), body.size);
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
    body: showsContent && body ? previewBody(journal, body) : undefined,
    userMetadata:
      showsContent && userMetadata?.length ? preview(journal, userMetadata, userMetadata.length) : undefined,
    sensitive,
    variants: variants.slice(-MAX_VARIANTS).map((variant) => summarize(variant, now, reveal)),
    variantCount: variants.length,
  };
}
