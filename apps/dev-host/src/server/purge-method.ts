import type { Pop } from '@localpop/runtime';
import { CONTROL_PREFIX } from '../control/api.ts';

/** Call before a PURGE request is handled, and call the result once it has been answered. */
export function expectPurge(pop: Pop, url: string): (requestId: number) => void {
  let purged = false;
  const stop = pop.journal.subscribe((event) => {
    purged ||= event.type === 'purge';
  });
  return (requestId): void => {
    stop();
    if (purged) return;
    pop.remark(
      requestId,
      'warn',
      `This PURGE was answered, but nothing was purged. As on Fastly, the method goes to your code, and purges only if that passes it on (in a Compute app, with fetch). To purge from outside, POST ${JSON.stringify({ url })} to ${CONTROL_PREFIX}/api/purge.`,
    );
  };
}
