import type { CacheEvent, EventOf } from '@localpop/core';
import type { VNode } from 'preact';
import { count, milliseconds, sentence, shortUrl, timeOfDay } from '../shared/format.ts';
import { Badge } from '../shared/parts.tsx';
import { type Line, ownDecisions, type RequestRow, type Row, tellingDecision } from './timeline.ts';

export function levelOf(line: Line): string {
  return line.type === 'log' ? line.level : line.type;
}

export function describePurge({ by, target, soft, count: reached }: EventOf<'purge'>): [string, string] {
  const what = by === 'all' ? 'everything' : `${by === 'url' ? 'URL' : 'key'} ${shortUrl(target ?? '')}`;
  return [
    what,
    `${soft ? 'Marked' : 'Removed'} ${count(reached, 'entry', 'entries')}${soft ? ' as stale' : ''}`,
  ];
}

/** A row has room for one clause. Why nothing was stored matters most, as the next request will miss too. */
function gist({ reason }: CacheEvent): string {
  return /(?:^|; )((?:not stored|failed)\b.*)/.exec(reason)?.[1] ?? reason;
}

function requestWords(row: RequestRow): Words {
  const decision = tellingDecision(row);
  const error = row.activity.lines.find((line) => line.type === 'error');
  const lookups = ownDecisions(row).length;
  const reason = sentence(decision ? gist(decision) : 'answered without asking the cache');
  return {
    label: error ? 'error' : (decision?.outcome ?? 'no lookup'),
    title: `${row.method} ${shortUrl(row.url)}`,
    text: error?.message ?? (lookups > 1 ? `${lookups} lookups · ${reason}` : reason),
  };
}

interface Words {
  label: string;
  title: string;
  text: string;
}

/** What a row says, which is also what the filter looks in. */
export function wordsOf(row: Row): Words {
  if (row.type === 'request') return requestWords(row);
  if (row.type !== 'purge') return { label: levelOf(row), title: 'Outside a request', text: row.message };
  const [title, text] = describePurge(row);
  return { label: 'purge', title, text };
}

export function TimelineRow({ row }: { row: Row }): VNode {
  const { label, title, text } = wordsOf(row);
  return (
    <>
      <Badge tone={label}>{label}</Badge>
      <span class="row-title">{title}</span>
      <span class="row-figures">
        {row.type === 'request' && (
          <>
            <span class={row.status >= 400 ? 'failed' : undefined}>{row.status}</span>
            <span class="muted figure">{milliseconds(row.ms)}</span>
          </>
        )}
      </span>
      <span class="row-aside">{timeOfDay(row.time)}</span>
      <span class="row-text">{text}</span>
    </>
  );
}
