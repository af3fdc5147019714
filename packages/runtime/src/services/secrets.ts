import { Buffer, isUtf8 } from 'node:buffer';
import type { Pop } from '../pop.ts';

/** Keeps a secret out of all that the POP records from now on. */
export function concealSecret({ journal }: Pop, secret: Uint8Array, transient: boolean = false): void {
  const bytes = Buffer.from(secret);
  if (isUtf8(bytes)) journal.secrets.add(bytes.toString(), transient);
}
