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

/** @param what The argument, as Fastly's message names it. The result shares the value's memory. */
export function toByteView(value: unknown, what: string): Uint8Array {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  throw new TypeError(`${what} must be of type ArrayBuffer or ArrayBufferView`);
}

export function requireReceiver(
  method: string,
  receiver: unknown,
  owner: { name: string; prototype: object },
): void {
  if (
    receiver === owner.prototype ||
    Object.prototype.isPrototypeOf.call(owner.prototype, receiver as object)
  )
    return;
  throw new TypeError(`Method '${method}' called on receiver that's not an instance of ${owner.name}`);
}

/** Gives a function the name and length of the engine's. Pass an arrow function, which is no constructor. */
export function builtinFunction<Target extends object>(name: string, length: number, target: Target): Target {
  return Object.defineProperties(target, { name: { value: name }, length: { value: length } });
}

/** Adds methods and accessors to one of the language's own objects, where they are not enumerable. */
export function defineMembers(target: object, members: object): void {
  for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(members))) {
    Object.defineProperty(target, name, { ...descriptor, enumerable: false });
  }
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
