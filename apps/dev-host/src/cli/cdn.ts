import { inspect } from 'node:util';
import { Pop, type PopOptions, startCdn } from '@localpop/runtime';
import { type HostFlags, hostPop } from './host.ts';

export interface CdnFlags extends PopOptions, HostFlags {
  origin: string;
  overrideHost?: string;
  hooks?: string;
  shield?: boolean;
}

/** Hooks run on the server's own thread, where a promise that one leaves to reject would end the process. */
function reportStrayRejections({ journal }: Pop): void {
  process.on('unhandledRejection', (reason) => {
    const message = reason instanceof Error ? reason.message : inspect(reason);
    journal.record({ type: 'error', requestId: 0, during: 'unhandled-rejection', message });
  });
}

export async function cdn(flags: CdnFlags): Promise<void> {
  const { origin: url, overrideHost, hooks, shield } = flags;
  const pop = new Pop(flags);
  if (hooks !== undefined) reportStrayRejections(pop);
  await hostPop(pop, flags, () => startCdn(pop, { origin: { url, overrideHost }, hooks, shield }));
}
