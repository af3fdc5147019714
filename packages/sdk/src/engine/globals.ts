/** The part of Fastly's engine that only an app's own thread gets, as it takes over the realm. */
import { dispatchEvent } from '../event/listeners.ts';
import { createConsole } from '../globals/console.ts';
import { INTERNAL } from '../idl.ts';
import { COMPRESSION_STREAMS } from './compression.ts';
import { Crypto, SubtleCrypto } from './crypto/crypto.ts';
import { CryptoKey } from './crypto/key.ts';
import { FormData, MultipartFormData } from './form-data.ts';
import { GLOBAL_FUNCTIONS } from './functions.ts';
import { addMissingMembers, float16, InternalError } from './language.ts';
import { removeLocales } from './locale.ts';
import { WorkerLocation } from './location.ts';
import { Performance } from './performance.ts';
import { installUrl, URL, URLSearchParams } from './url.ts';

/** What all instances share. */
export const ENGINE_GLOBALS: Readonly<Record<string, unknown>> = {
  ...COMPRESSION_STREAMS,
  ...GLOBAL_FUNCTIONS,
  Crypto,
  CryptoKey,
  dispatchEvent,
  FormData,
  InternalError,
  MultipartFormData,
  Performance,
  SubtleCrypto,
  URL,
  URLSearchParams,
  WorkerLocation,
};

const nativeFloat16Array: unknown = Reflect.get(globalThis, 'Float16Array');

/** What an instance gets when it first asks for it. */
export const INSTANCE_GLOBALS: Readonly<Record<string, () => unknown>> = {
  console: createConsole,
  crypto: () => new Crypto(INTERNAL),
  Float16Array: () => nativeFloat16Array ?? float16().Float16Array,
  location: () => new WorkerLocation(INTERNAL),
  performance: () => new Performance(INTERNAL),
};

/** Changes this thread's built-in objects, for good. */
export function installEngine(): void {
  addMissingMembers();
  removeLocales();
  installUrl();
}
