import { type Journal, splitUrl, type TraceEvent } from '@localpop/core';
import { safeLine, safeText } from './text.ts';

export interface PrintOptions {
  quiet?: boolean;
  json?: boolean;
}

function describe(event: TraceEvent): string | undefined {
  if (event.type === 'request') {
    const outcomes = event.decisions.map(({ outcome }) => outcome).join(' ');
    return safeLine(
      `${event.method} ${splitUrl(event.url).target} ${event.status} ${event.ms.toFixed(1)}ms ${outcomes}`,
    );
  }
  if (event.type === 'log') return safeText(event.message);
  if (event.type === 'error') return safeText(event.stack ?? event.message);
  if (event.type === 'note')
    return safeText(`note [${event.code}] ${event.message} ${event.where ?? ''} ${event.remedy}`);
  return undefined;
}

export function printEvents(journal: Journal, { quiet, json }: PrintOptions): void {
  journal.subscribe((event) => {
    if (quiet && event.type !== 'error') return;
    const line = json ? JSON.stringify(event) : describe(event);
    if (line !== undefined) process.stdout.write(`${line}\n`);
  });
}
