/** Ties what a hooks file does later, in a timer or a promise, to the request that began it. */
import { AsyncLocalStorage } from 'node:async_hooks';
import type { ErrorEvent } from '@localpop/core';
import type { Sources } from '../../bundle/sources.ts';
import type { Pop } from '../../pop.ts';
import { show } from './values.ts';

interface HookCall {
  /** 0 for the file's top level. */
  requestId: number;
  /** Those of the version that was running, which a reload may have replaced since. */
  sources: Sources;
}

export const currentCall: AsyncLocalStorage<HookCall> = new AsyncLocalStorage();

function record({ journal }: Pop, during: ErrorEvent['during'], error: unknown): void {
  const { requestId = 0, sources } = currentCall.getStore() ?? {};
  const { message, stack = '' } = error instanceof Error ? error : { message: show(error) };
  journal.record({ type: 'error', requestId, during, message, stack: sources?.mapStack(stack) ?? stack });
}

/** For a server. Hooks run on its own thread, where an error that escapes one would end the process. */
export function surviveStrayErrors(pop: Pop): void {
  process.on('unhandledRejection', (reason) => record(pop, 'unhandled-rejection', reason));
  process.on('uncaughtException', (error) => {
    if (!currentCall.getStore()) throw error;
    record(pop, 'handler', error);
  });
}
