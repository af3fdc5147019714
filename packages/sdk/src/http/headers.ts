import { getHeader, type HeaderList, hasHeader, withoutHeaders } from '@localpop/core';
import { builtin, isObject, requireArguments, toText } from '../idl.ts';

export type HeadersInit = Iterable<readonly [string, string]> | string[][] | Record<string, string>;

const TOKEN: RegExp = /^[!#$%&'*+\-.^_`|~0-9A-Za-z]+$/;
const BAD_INIT: string =
  "Failed to construct Headers object. If defined, the first argument must be either a [ ['name', 'value'], ... ] sequence, or a { 'name' : 'value', ... } record.";

export function isToken(text: string): boolean {
  return TOKEN.test(text);
}

function toName(value: unknown): string {
  const name = toText(value);
  if (!isToken(name)) throw new TypeError(`Headers: Invalid header name "${name}"`);
  return name.toLowerCase();
}

function toValue(value: unknown): string {
  const text = toText(value).replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, '');
  if (/[\0\n\r\u0100-\uffff]/.test(text)) throw new TypeError(`Headers: Invalid header value "${text}"`);
  return text;
}

/** Checks and normalises anything that an app may give as headers. */
export function toHeaderFields(init: unknown): HeaderList {
  if (init === undefined) return [];
  if (init instanceof Headers) return fieldsOf(init);
  if (!isObject(init)) throw new Error(BAD_INIT);
  const pairs: unknown[] = Symbol.iterator in init ? [...(init as Iterable<unknown>)] : Object.entries(init);
  return pairs.map((pair) => {
    const items = isObject(pair) && Symbol.iterator in pair ? [...(pair as Iterable<unknown>)] : [];
    if (items.length !== 2) throw new TypeError(BAD_INIT);
    return [toName(items[0]), toValue(items[1])];
  });
}

/** The fields as they stand. Every edit makes a new list, so the result can be shared and compared. */
export let fieldsOf: (headers: Headers) => HeaderList;
export let setFields: (headers: Headers, fields: HeaderList) => Headers;

export class Headers {
  #fields: HeaderList;

  static {
    fieldsOf = (headers: Headers): HeaderList => headers.#fields;
    setFields = (headers: Headers, fields: HeaderList): Headers => {
      headers.#fields = fields;
      return headers;
    };
  }

  constructor(init?: HeadersInit) {
    if (init !== undefined && !isObject(init)) throw new TypeError(BAD_INIT);
    this.#fields = toHeaderFields(init);
  }

  append(...args: [name: string, value: string]): void {
    requireArguments('append', 2, args.length);
    this.#fields = [...this.#fields, [toName(args[0]), toValue(args[1])]];
  }

  delete(...args: [name: string]): void {
    requireArguments('delete', 1, args.length);
    this.#fields = withoutHeaders(this.#fields, toName(args[0]));
  }

  entries(): IterableIterator<[string, string]> {
    return this.#sorted().values();
  }

  forEach(callback: (value: string, name: string, headers: Headers) => void, thisArg?: unknown): void {
    for (const [name, value] of this.#sorted()) callback.call(thisArg, value, name, this);
  }

  get(...args: [name: string]): string | null {
    requireArguments('get', 1, args.length);
    return getHeader(this.#fields, toName(args[0])) ?? null;
  }

  getSetCookie(): string[] {
    return this.#fields.flatMap(([name, value]) => (name === 'set-cookie' ? value : []));
  }

  has(...args: [name: string]): boolean {
    requireArguments('has', 1, args.length);
    return hasHeader(this.#fields, toName(args[0]));
  }

  keys(): IterableIterator<string> {
    return this.#sorted()
      .map(([name]) => name)
      .values();
  }

  set(...args: [name: string, value: string]): void {
    requireArguments('set', 2, args.length);
    const name = toName(args[0]);
    this.#fields = [...withoutHeaders(this.#fields, name), [name, toValue(args[1])]];
  }

  values(): IterableIterator<string> {
    return this.#sorted()
      .map(([, value]) => value)
      .values();
  }

  [Symbol.iterator](): IterableIterator<[string, string]> {
    return this.entries();
  }

  /** By name, with repeated fields joined, except for Set-Cookie. */
  #sorted(): [string, string][] {
    const names = [...new Set(this.#fields.map(([name]) => name))].sort();
    return names.flatMap((name) => {
      const values = name === 'set-cookie' ? this.getSetCookie() : [getHeader(this.#fields, name) ?? ''];
      return values.map((value): [string, string] => [name, value]);
    });
  }
}

builtin(Headers, 'Headers', {
  length: 1,
  lengths: { append: 2, delete: 1, forEach: 1, get: 1, has: 1, set: 2 },
  tagged: false,
});

/** Wraps fields that need no checking. */
export function headersFrom(fields: HeaderList): Headers {
  return setFields(new Headers(), fields);
}
