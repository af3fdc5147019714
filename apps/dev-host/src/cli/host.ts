import type { Pop, Service } from '@localpop/runtime';
import { type Address, listen } from '../server/server.ts';
import { type PrintOptions, printEvents } from '../terminal/printer.ts';

export interface HostFlags extends PrintOptions {
  addr: Address;
}

/** Builds the service from the files as they are now, and says which files those were. */
export type LoadService = () => Promise<{ service: Service; files: string[] }>;

/** What `serve` and `cdn` share: the terminal, the server and the control API around one POP. */
export async function hostPop(pop: Pop, flags: HostFlags, load: LoadService): Promise<void> {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(0));
  printEvents(pop.journal, flags);
  pop.deploy((await load()).service);
  const { origin } = await listen(pop, flags.addr);
  process.stdout.write(`Listening on ${origin}\n`);
}
