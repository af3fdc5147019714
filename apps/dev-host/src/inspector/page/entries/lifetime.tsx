import type { VNode } from 'preact';
import type { EntrySummary } from '../../../control/wire.ts';
import { duration } from '../shared/format.ts';
import { Badge } from '../shared/parts.tsx';

/** The part of the bar that stands for the time after expiry. */
const EXPIRED_SHARE: number = 0.15;

function endOf({ until }: EntrySummary): number {
  return Math.max(until.fresh, until.staleWhileRevalidate, until.staleIfError);
}

export function describeLife(entry: EntrySummary): string {
  const { state, age, until, marker } = entry;
  if (state === 'expired') return `expired ${duration(age - endOf(entry))} ago`;
  if (state === 'fresh') return `${marker ? 'stands' : 'fresh'} for another ${duration(until.fresh - age)}`;
  return state === 'stale-if-error'
    ? `usable on error for another ${duration(until.staleIfError - age)}`
    : `usable for another ${duration(until.staleWhileRevalidate - age)}`;
}

export function StateBadge({ entry: { state, marker } }: { entry: EntrySummary }): VNode {
  const label = marker && state === 'fresh' ? 'hit-for-pass' : state.replace(/^stale.*/, 'stale');
  return <Badge tone={label}>{label}</Badge>;
}

/** An entry's life from age 0: fresh, stale, usable on error, expired. A line marks now. */
export function LifetimeBar({ entry }: { entry: EntrySummary }): VNode {
  const { until, age, marker } = entry;
  const whole = endOf(entry) / (1 - EXPIRED_SHARE);
  const at = (seconds: number): string => `${whole > 0 ? Math.min(100, (100 * seconds) / whole) : 0}%`;
  return (
    <span class="life" role="img" aria-label={describeLife(entry)}>
      <span data-tone="stale-if-error" style={{ width: at(until.staleIfError) }} />
      <span data-tone="stale" style={{ width: at(until.staleWhileRevalidate) }} />
      <span data-tone={marker ? 'hit-for-pass' : 'fresh'} style={{ width: at(until.fresh) }} />
      <span class="now" style={{ left: whole > 0 ? at(age) : '100%' }} />
    </span>
  );
}
