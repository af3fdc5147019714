import { builtin, isObject, requireArguments, toText } from '../idl.ts';
import { currentInstance, type Instance, requestInstance } from '../instance.ts';

export interface ConsoleLoggingOptions {
  /** Start each message with its level, as in `Warn: `. */
  prefixing?: boolean;
  /** Send warnings and errors to stderr. */
  stderr?: boolean;
}

/** Writes to a named log endpoint. Any name will do. */
export class Logger {
  readonly #endpoint: string;

  constructor(...args: [endpoint: string]) {
    requireArguments('Logger constructor', 1, args.length);
    this.#endpoint = toText(args[0]);
  }

  log(...args: [message: unknown]): void {
    const endpoint = this.#endpoint;
    requireArguments('log', 1, args.length);
    requestInstance('Logger.log').host.tell('log', 'log', toText(args[0]), endpoint);
  }
}

builtin(Logger, 'Logger', { length: 1, lengths: { log: 1 }, tagged: false });

function createOptions(): ConsoleLoggingOptions {
  return {};
}

export function consoleOptions(instance: Instance): ConsoleLoggingOptions {
  return instance.slot(createOptions);
}

export function configureConsole(options: ConsoleLoggingOptions): void {
  if (!isObject(options)) throw new Error('configureConsole requires an options object as its argument');
  for (const name of ['prefixing', 'stderr'] as const) {
    const value = options[name];
    if (value === undefined) continue;
    if (typeof value !== 'boolean') throw new Error(`${name} option must be a boolean`);
    consoleOptions(currentInstance())[name] = value;
  }
}
