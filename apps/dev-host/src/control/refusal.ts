import type { Context } from 'hono';
import type { ClientErrorStatusCode } from 'hono/utils/http-status';

/** A control request that cannot be carried out. The message names the cause and the remedy. */
export class Refusal extends Error {
  readonly status: ClientErrorStatusCode;

  constructor(status: ClientErrorStatusCode, message: string) {
    super(message);
    this.status = status;
  }
}

/** The library rejects bad arguments with these two errors, in words that suit a caller of the API too. */
export function refuseBadArguments<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof TypeError || error instanceof RangeError ? new Refusal(400, error.message) : error;
  }
}

/** `msg` is where clients of Fastly's API look for the message. */
export function answerError(error: Error, context: Context): Response {
  const status = error instanceof Refusal ? error.status : 500;
  const message = status === 500 ? `localpop failed to answer: ${error.message}` : error.message;
  return context.json({ error: message, msg: message }, status);
}
