/** A miss knows only that nothing was there. What happened earlier often says why. */
import type { CacheEvent, EventOf } from '@localpop/core';
import type { RequestRow, Row } from './timeline.ts';

export interface Clue {
  text: string;
  /** Where it can be seen. */
  row: Row;
}

interface Earlier {
  decision: CacheEvent;
  row: RequestRow;
}

function pathOf(key: string): string {
  return key.replace(/^[^/]*|\?.*/g, '');
}

function reaches({ by, target, count }: EventOf<'purge'>, write: CacheEvent): boolean {
  if (count === 0) return false;
  if (by === 'all' || target === write.key) return true;
  return by === 'url' ? target === write.url : (write.surrogateKeys ?? []).includes(target ?? '');
}

function afterEarlierTrip(
  miss: CacheEvent,
  { decision, row }: Earlier,
  rows: readonly Row[],
): Clue | undefined {
  if (decision.stored === 'marker') {
    return miss.outcome === 'hit-for-pass'
      ? { text: `Request ${row.requestId} left the marker.`, row }
      : undefined;
  }
  if (decision.stored === 'nothing')
    return { text: `Request ${row.requestId} missed before, and stored nothing.`, row };
  const purge = rows.findLast(
    (other) =>
      other.type === 'purge' && other.id > decision.id && other.id < miss.id && reaches(other, decision),
  );
  if (purge) return { text: `Request ${row.requestId} stored it, and a purge then reached it.`, row: purge };
  return { text: `Request ${row.requestId} last stored under this key.`, row };
}

export function findClue(miss: CacheEvent, rows: readonly Row[]): Clue | undefined {
  if (miss.background || (miss.outcome !== 'miss' && miss.outcome !== 'hit-for-pass')) return undefined;
  const isEarlierTrip = (other: CacheEvent): boolean =>
    other.id < miss.id &&
    other.cache === miss.cache &&
    other.tier === miss.tier &&
    (other.outcome === 'miss' || other.stored !== 'nothing');
  const trips = rows.flatMap((row): Earlier[] =>
    row.type === 'request'
      ? row.activity.decisions
          .filter(isEarlierTrip)
          .map((decision) => ({ decision, row }))
          .reverse()
      : [],
  );
  const same = trips.find(({ decision }) => decision.key === miss.key);
  if (same) return afterEarlierTrip(miss, same, rows);
  const path = miss.cache === 'http' ? pathOf(miss.key) : '';
  const near = trips.find(
    ({ decision }) => path && decision.stored === 'object' && pathOf(decision.key) === path,
  );
  if (!near) return undefined;
  const text = `Request ${near.row.requestId} stored ${near.decision.key}, but the host and the query are part of the key.`;
  return { text, row: near.row };
}
