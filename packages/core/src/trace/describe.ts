import { getHeader, type HeaderList } from '../http/headers.ts';
import type { Change } from './events.ts';

export function diffHeaders(before: HeaderList, after: HeaderList): Change[] {
  const names = new Set([...before, ...after].map(([name]) => name));
  return [...names]
    .map(
      (name): Change => ({
        name,
        kind: 'header',
        before: getHeader(before, name),
        after: getHeader(after, name),
      }),
    )
    .filter((change) => change.before !== change.after);
}

/** Compares the fields of `after` with those of `before`, as text. */
export function diffProperties(before: Record<string, unknown>, after: Record<string, unknown>): Change[] {
  const show = (value: unknown): string | undefined =>
    Array.isArray(value) ? value.join(' ') : value?.toString();
  return Object.keys(after)
    .map((name): Change => ({ name, kind: 'property', before: show(before[name]), after: show(after[name]) }))
    .filter((change) => change.before !== change.after);
}

/** A number of seconds for a sentence. */
export function inSeconds(seconds: number): string {
  return `${seconds >= 10 ? Math.round(seconds) : Math.round(seconds * 10) / 10} s`;
}
