import { FormData } from '../engine/form-data.ts';

/**
 * Node's own fetch classes, which the SDK accepts as input and borrows for multipart forms. Node loads them on
 * first use, which is slow, so their descriptors are put aside here before anything replaces the globals.
 */
const descriptor: PropertyDescriptor | undefined = Object.getOwnPropertyDescriptor(globalThis, 'Response');
let loaded: typeof globalThis.Response | undefined = descriptor?.value;

export function nodeResponseClass(): typeof globalThis.Response {
  if (loaded) return loaded;
  // Node's getter replaces the global with what it loads, so what stands there now is put back.
  const current = Object.getOwnPropertyDescriptor(globalThis, 'Response');
  loaded = descriptor?.get?.call(globalThis) as typeof globalThis.Response;
  if (current && current.get !== descriptor?.get) Object.defineProperty(globalThis, 'Response', current);
  return loaded;
}

/** For an app's thread, which lacks the globals that Node's classes need. */
export function replaceNodeResponse(formCodec: object): void {
  loaded = formCodec as typeof globalThis.Response;
}

/** By its tag, so that the classes need not be loaded and subclasses or copies of them count too. */
export function hasTag<Type>(
  value: unknown,
  tag: 'Request' | 'Response' | 'FormData' | 'Blob' | 'File',
): value is Type {
  // Fastly's FormData has no tag.
  if (tag === 'FormData' && value instanceof FormData) return true;
  return (
    typeof value === 'object' &&
    (value as { [Symbol.toStringTag]?: string } | null)?.[Symbol.toStringTag] === tag
  );
}
