import { requireArguments, toText } from '../idl.ts';
import { currentInstance } from '../instance.ts';

/** Typed as Fastly types it, although an unset variable gives undefined, there as here. */
export function env(...args: [name: string]): string {
  requireArguments('fastly.env.get', 1, args.length);
  const name = toText(args[0]);
  const { phase, settings, request } = currentInstance();
  const variables = phase === 'top-level' ? settings.buildEnv : settings.env;
  const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
  const traceId = name === 'FASTLY_TRACE_ID' ? request?.id.toString(16).padStart(32, '0') : undefined;
  return (value ?? traceId) as string;
}
