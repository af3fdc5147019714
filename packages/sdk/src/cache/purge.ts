import { requireArguments, toText } from '../idl.ts';
import { requestInstance } from '../instance.ts';

/** Reaches all three caches. */
export function purgeSurrogateKey(...args: [key: string, soft?: boolean]): void {
  const { host } = requestInstance('purgeSurrogateKey');
  requireArguments('purgeSurrogateKey', 1, args.length);
  host.tell('purgeSurrogateKey', toText(args[0]), args[1] === true);
}
