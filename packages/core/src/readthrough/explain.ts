import type { CacheStore, Found } from '../store/store.ts';
import type { Transaction } from '../store/transaction.ts';
import { inSeconds } from '../trace/describe.ts';

export function explainHit({ entry, age, state }: Found, transaction: Transaction): string {
  if (transaction.leaderFailed)
    return 'served stale, as the request it waited for failed inside stale-if-error';
  if (state === 'fresh') {
    return transaction.ready
      ? 'waited for another request to fill this key'
      : `fresh for another ${inSeconds((entry.freshUntil - age) / 1000)}`;
  }
  const refresh = transaction.mustWrite ? 'this request refreshes it' : 'a refresh is under way';
  return `${staleness(entry.softPurgedAt, age - entry.freshUntil)}, inside stale-while-revalidate; ${refresh}`;
}

/** Why a lookup found nothing to serve. */
export function explainMiss(store: CacheStore, transaction: Transaction): string {
  const { found, address } = transaction;
  if (transaction.underMarker) return 'a hit-for-pass marker stands on this key';
  if (found)
    return `the stored copy ${staleness(found.entry.softPurgedAt, found.age - found.entry.freshUntil)}`;
  const rule = store.latestRule(address);
  return rule.length > 0
    ? `no stored variant matches this ${rule.join(', ')}`
    : 'nothing was stored under this key';
}

function staleness(softPurgedAt: number | undefined, overdueMs: number): string {
  return softPurgedAt === undefined ? `went stale ${inSeconds(overdueMs / 1000)} ago` : 'was soft-purged';
}
