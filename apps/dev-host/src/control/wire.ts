/** The JSON that the control API answers with. The inspector page is written against these types. */
import type {
  BodyPreview,
  CacheEvent,
  CacheOutcome,
  EntryState,
  HeaderList,
  TraceEvent,
} from '@localpop/core';

/** Durations are in seconds. */
export interface EntrySummary {
  /** Rises with each write. */
  id: number;
  cache: CacheEvent['cache'];
  /** A hit-for-pass marker, which has no body. */
  marker: boolean;
  key: string;
  url?: string;
  status?: number;
  state: EntryState;
  /** The request headers that select it; null for one that was absent. */
  variant: [name: string, value: string | null][];
  surrogateKeys: readonly string[];
  /** Bytes of the body so far. */
  size: number;
  hits: number;
  age: number;
  /** What is left of its freshness. */
  ttl: number;
  ttlSource?: string;
  swr: number;
  swrSource?: string;
  staleIfError: number;
  softPurged: boolean;
  /** The ages at which it leaves each state. */
  until: { fresh: number; staleWhileRevalidate: number; staleIfError: number };
}

export interface EntryDetail extends EntrySummary {
  headers?: HeaderList;
  /** Absent on a marker, and while a sensitive entry is masked. */
  body?: BodyPreview;
  userMetadata?: BodyPreview;
  sensitive: boolean;
  /** The latest variants of its key, this one included. */
  variants: EntrySummary[];
  variantCount: number;
}

export interface Paged {
  /** How many match, on all pages. */
  total: number;
  /** The `before` that gives the next older page, or null on the oldest. */
  next: number | null;
}

export interface EntryPage extends Paged {
  entries: EntrySummary[];
}

export interface Stats {
  /** By the cache's clock, in milliseconds since the epoch. */
  now: number;
  offsetSeconds: number;
  requests: number;
  outcomes: Record<CacheOutcome, number>;
  /** Null until there has been a hit or a miss. */
  hitRatio: number | null;
  entries: number;
  bytes: number;
  maxBytes: number;
  /** A second cache stands behind this one. The figures above leave it out. */
  shielded: boolean;
}

export interface Feed {
  /** Changes when the server restarts, and with it the events' ids. */
  run: string;
  /** The `after` for the next call. */
  last: number;
  events: TraceEvent[];
  stats: Stats;
}

export interface Purged {
  purged: number;
  /** Why a URL purge may have reached nothing. */
  hint?: string;
}
