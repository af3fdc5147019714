import type { VNode } from 'preact';
import type { Stats } from '../../../control/wire.ts';
import { bytes, number } from '../shared/format.ts';

export function Summary({ stats: { hitRatio, outcomes, bytes: used, maxBytes } }: { stats: Stats }): VNode {
  const seen = Object.entries(outcomes).filter(([, amount]) => amount > 0);
  return (
    <section class="summary" aria-label="Totals">
      <p title="Hits, stale hits and collapsed requests, out of all lookups since start-up. Passes do not count.">
        <strong>{hitRatio === null ? '–' : `${number(Math.floor(hitRatio * 1000) / 10)}%`}</strong>{' '}
        <span class="muted">hit ratio</span>
      </p>
      <div class="shares" hidden={seen.length === 0}>
        <div class="share-bar">
          {seen.map(([outcome, amount]) => (
            <span key={outcome} data-tone={outcome} style={{ flexGrow: amount }} />
          ))}
        </div>
        <p class="legend">
          {seen.map(([outcome, amount]) => (
            <span key={outcome} data-tone={outcome}>{`${number(amount)} ${outcome}`}</span>
          ))}
        </p>
      </div>
      <p>
        <strong>{bytes(used)}</strong> <span class="muted">{`of ${bytes(maxBytes)}`}</span>
      </p>
    </section>
  );
}
