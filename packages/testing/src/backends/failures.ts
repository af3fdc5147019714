/** How a backend fails, in Fastly's words. */
import { NetworkError } from '@localpop/runtime';

/** For a failure that Fastly has no better word for. */
export function genericFailure(cause?: Error): NetworkError {
  return new NetworkError('NetworkError when attempting to fetch resource.', { cause });
}

export function brokenBody(cause?: Error): NetworkError {
  return new NetworkError('Incomplete HTTP response', { cause });
}

export function timedOut(): NetworkError {
  return new NetworkError('HTTP response timeout');
}
