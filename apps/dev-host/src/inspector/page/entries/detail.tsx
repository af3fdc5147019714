import type { VNode } from 'preact';
import type { EntryDetail, EntrySummary, Purged } from '../../../control/wire.ts';
import { ApiError } from '../shared/api.ts';
import { bytes, count, describePurged, duration, sentence } from '../shared/format.ts';
import { BodyText, Empty, Fact, HeaderTable, Source, SurrogateKeys } from '../shared/parts.tsx';
import { useResource } from '../shared/polling.ts';
import { useSession } from '../shared/session.ts';
import { describeLife, LifetimeBar, StateBadge } from './lifetime.tsx';
import { describeVariant, titleOf } from './row.tsx';

function Facts({ entry }: { entry: EntryDetail }): VNode {
  return (
    <dl class="facts">
      <Fact name="Age">{duration(entry.age)}</Fact>
      <Fact name="TTL">
        {entry.softPurged ? 'ended by a soft purge' : duration(entry.until.fresh)}
        {!entry.softPurged && <Source text={entry.ttlSource} />}
      </Fact>
      {entry.swr > 0 && (
        <Fact name="Stale for">
          {duration(entry.swr)}
          <Source text={entry.swrSource} />
        </Fact>
      )}
      {entry.staleIfError > 0 && <Fact name="Stale if error">{duration(entry.staleIfError)}</Fact>}
      <Fact name="Cache key">
        <code>{entry.key}</code>
      </Fact>
      <SurrogateKeys keys={entry.surrogateKeys} />
    </dl>
  );
}

function Variants({ entry, onSelect }: { entry: EntryDetail; onSelect(entry: EntrySummary): void }): VNode {
  const { variants, variantCount } = entry;
  return (
    <div class="card padded">
      <h3>
        {count(variantCount, 'variant') +
          (variantCount > variants.length ? `, the latest ${variants.length}` : '')}
      </h3>
      {variants.map((variant) => (
        <button
          key={variant.id}
          type="button"
          class="variant"
          aria-current={variant.id === entry.id}
          onClick={() => onSelect(variant)}
        >
          <code>{describeVariant(variant) || 'any request'}</code>
          <span class="muted">{count(variant.hits, 'hit')}</span>
          <LifetimeBar entry={variant} />
        </button>
      ))}
    </div>
  );
}

function Content({ entry }: { entry: EntryDetail }): VNode {
  const { headers, body, userMetadata, marker } = entry;
  const absence = marker
    ? 'A marker has no body. While it stands, requests for its key go to the backend without waiting for each other.'
    : 'This entry is marked as sensitive. Choose "Reveal credentials" to see its body.';
  return (
    <div class="card padded">
      {headers && <HeaderTable title="stored header" headers={headers} open />}
      {userMetadata && <BodyText title="User metadata" body={userMetadata} />}
      {body ? <BodyText title="Body" body={body} /> : <p class="muted">{absence}</p>}
    </div>
  );
}

interface Props {
  id: number;
  tier: string;
  onSelect(entry: EntrySummary): void;
}

export function EntryPanel({ id, tier, onSelect }: Props): VNode | null {
  const { reveal, version, act } = useSession();
  const loaded = useResource<EntryDetail, { tier: string; reveal: boolean }>(
    `entries/${id}`,
    { tier, reveal },
    version,
  );
  if (loaded?.error instanceof ApiError) {
    return (
      <Empty title="This entry is gone">
        <p>It was purged, replaced or evicted.</p>
      </Empty>
    );
  }
  const entry = loaded?.data;
  if (!entry) return null;
  const purge = (soft: boolean): Promise<void> =>
    act<Purged>(`entries/${entry.id}/purge?tier=${tier}`, { soft }, (result) => describePurged(result, soft));
  const kind = entry.marker
    ? 'Hit-for-pass marker'
    : entry.status
      ? `Status ${entry.status}`
      : `${entry.cache} cache`;
  return (
    <>
      <div class="heading">
        <h2>{titleOf(entry)}</h2>
        <button type="button" onClick={() => purge(true)}>
          Soft purge
        </button>
        <button type="button" onClick={() => purge(false)}>
          Hard purge
        </button>
      </div>
      <p class="muted">{`${sentence(kind)} · ${bytes(entry.size)} · ${count(entry.hits, 'hit')}`}</p>
      <div class="card">
        <div class="verdict">
          <h3>
            <StateBadge entry={entry} /> {sentence(describeLife(entry))}
          </h3>
          <LifetimeBar entry={entry} />
        </div>
        <Facts entry={entry} />
      </div>
      {(entry.variant.length > 0 || entry.variantCount > 1) && <Variants entry={entry} onSelect={onSelect} />}
      <Content entry={entry} />
    </>
  );
}
