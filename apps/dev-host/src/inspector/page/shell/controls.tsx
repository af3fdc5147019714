import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Purged, Stats } from '../../../control/wire.ts';
import { describePurged, duration, SECONDS_IN, timeOfDay } from '../shared/format.ts';
import { useSession } from '../shared/session.ts';

const JUMPS: Record<string, number> = { '+10 s': 10, '+1 min': 60, '+1 h': 3600 };
const PURGE_HINTS: Record<string, string> = { key: 'surrogate key', url: '/path or URL', all: '' };

/** Reads `90`, `90s`, `5m`, `5 min`, `2h` or `1d`. */
function parseDuration(text: string): number {
  const [, amount, unit = 's'] = /^\s*([\d.]+)\s*(s|m|min|h|d)?\s*$/.exec(text) ?? [];
  return Number(amount) * SECONDS_IN[(unit === 'm' ? 'min' : unit) as keyof typeof SECONDS_IN];
}

export function ClockControl({ stats }: { stats: Stats }): VNode {
  const { act } = useSession();
  const [text, setText] = useState('');
  const advance = (seconds: number): Promise<void> =>
    act('clock', { advanceSeconds: seconds }, () => `The clock moved on by ${duration(seconds)}.`);
  const submit = (event: Event): void => {
    event.preventDefault();
    void advance(parseDuration(text));
  };
  return (
    <form class="control" aria-label="Clock" onSubmit={submit}>
      <span class="control-name">Clock</span>
      <span class="clock">
        {timeOfDay(stats.now)}
        {stats.offsetSeconds > 0 && <span class="ahead">{` ${duration(stats.offsetSeconds)} ahead`}</span>}
      </span>
      <span class="joined">
        {Object.entries(JUMPS).map(([label, seconds]) => (
          <button key={label} type="button" onClick={() => advance(seconds)}>
            {label}
          </button>
        ))}
      </span>
      <span class="joined">
        <input
          class="short"
          aria-label="Time to advance by"
          placeholder="90s"
          required
          pattern="\s*\d+(\.\d+)?\s*(s|m|min|h|d)?\s*"
          title="Seconds, or a number with s, m, h or d"
          value={text}
          onInput={({ currentTarget }) => setText(currentTarget.value)}
        />
        <button type="submit">Advance</button>
      </span>
    </form>
  );
}

export function PurgeControl(): VNode {
  const { act } = useSession();
  const [by, setBy] = useState('key');
  const [target, setTarget] = useState('');
  const [soft, setSoft] = useState(false);
  const submit = (event: Event): void => {
    event.preventDefault();
    const request = { [by]: by === 'all' || target.trim(), soft };
    void act<Purged>('purge', request, (result) => describePurged(result, soft));
  };
  return (
    <form class="control" aria-label="Purge" onSubmit={submit}>
      <span class="joined">
        <select aria-label="Purge by" value={by} onChange={({ currentTarget }) => setBy(currentTarget.value)}>
          <option value="key">Key</option>
          <option value="url">URL</option>
          <option value="all">All</option>
        </select>
        <input
          class="target"
          aria-label="What to purge"
          placeholder={PURGE_HINTS[by]}
          required
          disabled={by === 'all'}
          value={by === 'all' ? '' : target}
          onInput={({ currentTarget }) => setTarget(currentTarget.value)}
        />
      </span>
      <label>
        <input type="checkbox" checked={soft} onChange={() => setSoft(!soft)} />
        Soft
      </label>
      <button type="submit" class="primary">
        Purge
      </button>
    </form>
  );
}
