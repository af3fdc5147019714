import type { VNode } from 'preact';
import type { EntrySummary } from '../../../control/wire.ts';
import { bytes, count, shortUrl } from '../shared/format.ts';
import { describeLife, LifetimeBar, StateBadge } from './lifetime.tsx';

export function titleOf({ key, url }: EntrySummary): string {
  // A key of the app's own is a digest, which tells a reader nothing.
  return shortUrl(url && !key.includes('/') ? url : key);
}

export function describeVariant({ variant }: EntrySummary): string {
  return variant.map(([name, value]) => (value === null ? `no ${name}` : `${name}: ${value}`)).join(', ');
}

export function EntryRow({ entry }: { entry: EntrySummary }): VNode {
  const { cache, marker, size, hits, surrogateKeys } = entry;
  const ownKeys = surrogateKeys.filter((key) => !/^[\dA-F]{22,}$/.test(key));
  const facts = [
    describeLife(entry),
    !marker && `${bytes(size)} · ${count(hits, 'hit')}`,
    describeVariant(entry),
    ownKeys.join(' '),
  ];
  return (
    <>
      <StateBadge entry={entry} />
      <span class="row-title">{titleOf(entry)}</span>
      <LifetimeBar entry={entry} />
      <span class="row-aside">{cache === 'http' ? entry.status : cache}</span>
      <span class="row-text">{facts.filter(Boolean).join(' · ')}</span>
    </>
  );
}
