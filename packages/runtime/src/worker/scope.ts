import { createConsole, FASTLY_GLOBALS, WEB_GLOBALS } from '@localpop/sdk';

/** The language's own globals, which an app seldom replaces. */
const INTRINSICS: readonly string[] =
  `Object Function Array Number Boolean String Symbol Date Promise RegExp Error
  TypeError RangeError SyntaxError JSON Math ArrayBuffer Uint8Array Int8Array Uint16Array Int16Array Uint32Array
  Int32Array Float32Array Float64Array DataView Map Set WeakMap WeakSet BigInt Proxy Reflect Infinity NaN isNaN
  isFinite parseInt parseFloat decodeURI decodeURIComponent encodeURI encodeURIComponent`.split(/\s+/);

const shared: object = Object.assign(Object.create(globalThis), WEB_GLOBALS, FASTLY_GLOBALS);

/** The global object of one instance. Reads fall through to what all share; writes stay here. */
export function createScope(): object {
  const scope: object = Object.create(shared);
  return Object.assign(scope, { globalThis: scope, self: scope, console: createConsole() });
}

/** The globals that can be bound once for an instance, which spares each use a slow dynamic lookup. */
export function stableGlobals(code: string): string[] {
  const assigned = new Set(
    [...code.matchAll(/\b([A-Za-z]\w+)["'\]]* (?:\|\||\?\?)?= /g)].map((match) => match[1]),
  );
  return INTRINSICS.filter((name) => !assigned.has(name));
}
