import { Body, type BodyReader } from '@localpop/core';
import { type BackendResponse, NetworkError, nextTurn } from '@localpop/runtime';
import { brokenBody, timedOut } from './failures.ts';

export type FaultKind = 'refused' | 'timeout' | 'reset' | 'truncated';

export interface FaultOptions {
  /** How many requests fail. By default all do, until `recover()`. */
  times?: number;
  /** For `truncated`: how much of the body arrives. By default half of its first chunk. */
  afterBytes?: number;
}

/** Fastly's error for each fault that comes before the response's headers. */
const ERRORS: Readonly<Record<FaultKind, (() => Error) | undefined>> = {
  refused: () => new NetworkError('Connection refused'),
  timeout: timedOut,
  reset: () => new NetworkError('Connection terminated'),
  truncated: undefined,
};

async function copyStart(source: BodyReader, target: Body, bytes: number | undefined): Promise<void> {
  let left = bytes;
  for await (const chunk of source) {
    left ??= chunk.length >> 1;
    target.write(chunk.subarray(0, left));
    left -= chunk.length;
    if (left <= 0) break;
  }
  // The headers are dealt with first, as they are when a connection breaks.
  await nextTurn();
}

/** One way to fail, for a number of requests. */
export class Fault {
  readonly kind: FaultKind;
  readonly #afterBytes: number | undefined;
  #left: number;

  constructor(kind: FaultKind, { times, afterBytes }: FaultOptions) {
    if (!Object.hasOwn(ERRORS, kind)) {
      throw new TypeError(
        `There is no fault ${JSON.stringify(kind)}. Use ${Object.keys(ERRORS).join(', ')}.`,
      );
    }
    for (const [name, value] of Object.entries({ times, afterBytes })) {
      if (value !== undefined && !(Number.isInteger(value) && value >= 0)) {
        throw new TypeError(`${name} must be a whole number, 0 or more, not ${value}.`);
      }
    }
    this.kind = kind;
    this.#afterBytes = afterBytes;
    this.#left = times ?? Number.POSITIVE_INFINITY;
  }

  /** Whether the next request fails, which uses up one of its times. */
  strikes(): boolean {
    return this.#left-- > 0;
  }

  async apply(send: () => Promise<BackendResponse>): Promise<BackendResponse> {
    const error = ERRORS[this.kind]?.();
    if (error) throw error;
    const response = await send();
    if (!response.body) return response;
    const cut = new Body();
    const body = cut.reader();
    const fail = (): void => cut.fail(brokenBody());
    copyStart(response.body, cut, this.#afterBytes).then(fail, fail);
    return { ...response, body };
  }
}
