import { builtin, requireArguments } from '../idl.ts';
import { requestInstance } from '../instance.ts';
import { AppData } from './app-data.ts';
import { toName } from './checks.ts';

type Kind = 'ConfigStore' | 'Dictionary';
type Items = ReadonlyMap<string, string>;

const stores: AppData<Items> = new AppData();

function open(kind: Kind, args: unknown[]): Items {
  const instance = requestInstance(`The ${kind} builtin`);
  const method = `${kind} constructor`;
  requireArguments(method, 1, args.length);
  const name = toName(args[0], `${method}: name`, 255);
  if (!/^[a-z]/i.test(name))
    throw new TypeError(`${method}: name must start with an ascii alpabetical character`);
  if (/[^\w ]/.test(name)) {
    throw new TypeError(
      `${method}: name can contain only ascii alphanumeric characters, underscores, and ascii whitespace`,
    );
  }
  const items = stores.get(instance, name, () => {
    const entries = instance.host.call('configStoreOpen', name);
    return entries && new Map(entries);
  });
  if (!items) throw new TypeError(`${method}: No ${kind} named '${name}' exists`);
  return items;
}

function lookUp(kind: Kind, items: Items, args: unknown[]): string | null {
  requireArguments('get', 1, args.length);
  return items.get(toName(args[0], `${kind} key`, 255)) ?? null;
}

export class ConfigStore {
  readonly #items: Items;

  constructor(...args: [name: string]) {
    this.#items = open('ConfigStore', args);
  }

  get(...args: [key: string]): string | null {
    return lookUp('ConfigStore', this.#items, args);
  }
}

/** The older name for a config store. Both classes open the same stores. */
export class Dictionary {
  readonly #items: Items;

  constructor(...args: [name: string]) {
    this.#items = open('Dictionary', args);
  }

  get(...args: [key: string]): string | null {
    return lookUp('Dictionary', this.#items, args);
  }
}

builtin(ConfigStore, 'ConfigStore', { length: 1, lengths: { get: 1 }, tagged: false });
builtin(Dictionary, 'Dictionary', { length: 1, lengths: { get: 1 }, tagged: false });
