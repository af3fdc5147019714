/** Conversions and class shapes as Fastly's engine has them, error messages included. */

/** Passed by the SDK to constructors that apps may not call. */
export const INTERNAL: unique symbol = Symbol('internal');

export function refuseConstruction(name: string, token: unknown): void {
  if (token !== INTERNAL) throw new TypeError(`${name} builtin can't be instantiated directly`);
}

export function requireArguments(method: string, needed: number, given: number): void {
  if (given >= needed) return;
  const noun = needed === 1 ? 'argument' : 'arguments';
  throw new TypeError(`${method}: At least ${needed} ${noun} required, but only ${given} passed`);
}

export function toText(value: unknown): string {
  if (typeof value === 'symbol') throw new TypeError("can't convert symbol to string");
  return `${value}`;
}

export function toNumber(value: unknown): number {
  if (typeof value === 'symbol') throw new TypeError("can't convert symbol to number");
  if (typeof value === 'bigint') throw new TypeError("can't convert BigInt to number");
  return +(value as number);
}

/** A finite number of 0 or more, truncated; otherwise an Error with this message. */
export function toAmount(value: unknown, message: string): number {
  const amount = toNumber(value);
  if (!Number.isFinite(amount) || amount < 0) throw new Error(message);
  return Math.trunc(amount);
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

interface Shape {
  /** The constructor's `length`. */
  length?: number;
  /** The `length` of methods, static or not, where it is not the declared one. */
  lengths?: Record<string, number>;
  /** False for the few classes without a Symbol.toStringTag. */
  tagged?: boolean;
}

/** Makes a class look like one of the engine's builtins: enumerable members, a tag, and its keys in that order. */
export function builtin(target: { prototype: object }, name: string, shape: Shape = {}): void {
  for (const holder of [target, target.prototype]) {
    for (const key of Object.getOwnPropertyNames(holder)) {
      const structural = holder === target ? ['prototype', 'length', 'name'] : ['constructor'];
      if (structural.includes(key)) continue;
      Object.defineProperty(holder, key, { enumerable: true });
      const { value } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
      const length = shape.lengths?.[key];
      if (typeof value === 'function' && length !== undefined)
        Object.defineProperty(value, 'length', { value: length });
    }
  }
  for (const [key, value] of Object.entries({ length: shape.length ?? 0, name })) {
    Reflect.deleteProperty(target, key);
    Object.defineProperty(target, key, { value, configurable: true });
  }
  if (shape.tagged !== false) {
    Object.defineProperty(target.prototype, Symbol.toStringTag, { value: name, configurable: true });
  }
}
