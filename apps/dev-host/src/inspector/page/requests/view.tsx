import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Empty, SearchField } from '../shared/parts.tsx';
import { VirtualList } from '../shared/virtual-list.tsx';
import { RowDetail } from './detail.tsx';
import { TimelineRow, wordsOf } from './row.tsx';
import type { Row, Timeline } from './timeline.ts';

function matches(row: Row, search: string, onlyNotHits: boolean): boolean {
  const { label, title, text } = wordsOf(row);
  if (onlyNotHits && label === 'hit') return false;
  const all = `${label} ${title} ${text} ${row.type === 'request' ? row.status : ''}`.toLowerCase();
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}

/** A row that the reader chose outlives the timeline's limit, but not the timeline: it may show credentials. */
function useSelection(timeline: Timeline): [Row | undefined, (row: Row | undefined) => void] {
  const [choice, setChoice] = useState<{ row: Row; timeline: Timeline }>();
  const select = (row: Row | undefined): void => setChoice(row && { row, timeline });
  if (!choice || choice.timeline === timeline) return [choice?.row, select];
  return [timeline.rows.find(({ id, time }) => id === choice.row.id && time === choice.row.time), select];
}

export function RequestsView({ timeline }: { timeline: Timeline }): VNode {
  const [search, setSearch] = useState('');
  const [onlyNotHits, setOnlyNotHits] = useState(false);
  const [chosen, select] = useSelection(timeline);
  const [jump, setJump] = useState<{ id: number }>();
  const jumpTo = (row: Row): void => {
    setSearch('');
    select(row);
    setJump({ id: row.id });
  };
  if (timeline.rows.length === 0) {
    return (
      <Empty title="Waiting for the first request">
        <p>
          Each request appears here with what the cache did, and why. Send one twice to see a miss and a hit:
        </p>
        <pre>{`curl -i ${location.origin}/`}</pre>
      </Empty>
    );
  }
  const rows =
    search || onlyNotHits ? timeline.rows.filter((row) => matches(row, search, onlyNotHits)) : timeline.rows;
  const filter = (text: string): void => {
    setSearch(text);
    // The list may be drawn anew, and must not take the focus from the field then.
    setJump(undefined);
  };
  const shown = chosen ?? rows.find(({ type }) => type === 'request') ?? rows[0];
  return (
    <div class="split">
      <div class="master">
        <div class="filters">
          <SearchField
            label="Filter requests"
            hint="Filter by path, status or reason"
            value={search}
            onChange={filter}
          />
          <label>
            <input type="checkbox" checked={onlyNotHits} onChange={() => setOnlyNotHits(!onlyNotHits)} />
            Hide hits
          </label>
          <label>
            <input type="checkbox" checked={!chosen} onChange={() => select(chosen ? undefined : shown)} />
            Follow
          </label>
        </div>
        {rows.length === 0 ? (
          <Empty title="No request matches">
            <p>Change the filter to see more.</p>
          </Empty>
        ) : (
          <VirtualList
            name="Requests"
            length={rows.length}
            rows={rows}
            start={0}
            jump={jump}
            selectedId={shown?.id}
            onSelect={select}
          >
            {(row) => <TimelineRow row={row} />}
          </VirtualList>
        )}
      </div>
      {/* Once the reader works in it, the next request must not take its place. */}
      <section class="detail" aria-label="Request details" onFocusIn={() => select(shown)}>
        {shown && <RowDetail key={shown.id} row={shown} rows={timeline.rows} onSelect={jumpTo} />}
      </section>
    </div>
  );
}
