import type { CacheOutcome, TraceEvent } from '@localpop/core';
import type { Pop } from '@localpop/runtime';
import type { Stats } from './wire.ts';

/** Counts since start-up, as the journal keeps only the latest events. */
export class Tally {
  readonly #pop: Pop;
  readonly #outcomes: Record<CacheOutcome, number> = {
    hit: 0,
    stale: 0,
    collapsed: 0,
    miss: 0,
    revalidated: 0,
    pass: 0,
    'hit-for-pass': 0,
  };
  #requests: number = 0;

  constructor(pop: Pop) {
    this.#pop = pop;
    pop.journal.subscribe((event) => this.#count(event));
  }

  /** The ratio leaves passes out, as Fastly's does. */
  stats(): Stats {
    const { clock, store } = this.#pop;
    const { hit, stale, collapsed, miss, revalidated } = this.#outcomes;
    const hits = hit + stale + collapsed;
    const lookups = hits + miss + revalidated;
    return {
      now: clock.now(),
      offsetSeconds: clock.offset / 1000,
      requests: this.#requests,
      outcomes: { ...this.#outcomes },
      hitRatio: lookups > 0 ? hits / lookups : null,
      entries: store.count,
      bytes: store.bytes,
      maxBytes: store.maxBytes,
      shielded: store.upstream !== undefined,
    };
  }

  /** A refresh, or the shield's part, belongs to a lookup that has been counted. */
  #count(event: TraceEvent): void {
    if (event.type === 'request') this.#requests++;
    if (event.type !== 'cache' || event.background || event.tier === 'shield') return;
    this.#outcomes[event.outcome]++;
  }
}
