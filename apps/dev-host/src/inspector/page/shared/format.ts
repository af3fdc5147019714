import type { Purged } from '../../../control/wire.ts';

const NUMBER: Intl.NumberFormat = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });
const TIME: Intl.DateTimeFormat = new Intl.DateTimeFormat('en', { timeStyle: 'medium', hourCycle: 'h23' });

export const SECONDS_IN: Record<'s' | 'min' | 'h' | 'd', number> = { s: 1, min: 60, h: 3600, d: 86_400 };

export function number(value: number): string {
  return NUMBER.format(value);
}

export function count(amount: number, one: string, many: string = `${one}s`): string {
  return `${number(amount)} ${amount === 1 ? one : many}`;
}

/** In seconds, as headers and code give them, until that grows hard to read. */
export function duration(seconds: number): string {
  const unit = seconds < 1000 ? 's' : seconds < 3600 ? 'min' : seconds < 2 * 86_400 ? 'h' : 'd';
  const amount = seconds / SECONDS_IN[unit];
  return `${number(amount >= 10 ? Math.round(amount) : amount)} ${unit}`;
}

export function milliseconds(ms: number): string {
  return ms >= 1000 ? `${number(ms / 1000)} s` : `${number(ms >= 10 ? Math.round(ms) : ms)} ms`;
}

export function bytes(size: number): string {
  const power = Math.min(3, Math.floor(Math.log2(size || 1) / 10));
  return `${number(size / 1024 ** power)} ${['B', 'KB', 'MB', 'GB'][power]}`;
}

export function timeOfDay(time: number): string {
  return TIME.format(time);
}

/** A URL or cache key without what every one of this server's has in front. */
export function shortUrl(url: string): string {
  const bare = url.replace(/^https?:\/\//, '');
  return bare.startsWith(`${location.host}/`) ? bare.slice(location.host.length) : bare;
}

export function sentence(text: string): string {
  // A header's name, or one in camel case, keeps its spelling.
  return /^[a-z]+[ :,]/.test(text) ? text.charAt(0).toUpperCase() + text.slice(1) : text;
}

export function describePurged({ purged, hint }: Purged, soft: boolean): string {
  if (purged === 0) return hint ?? 'No entry matched, so nothing was purged.';
  return `${soft ? 'Soft-purged' : 'Purged'} ${count(purged, 'entry', 'entries')}.`;
}
