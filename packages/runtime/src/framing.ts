import { Buffer } from 'node:buffer';
import {
  BodyReader,
  contentLength,
  HOP_BY_HOP,
  hasHeader,
  isBodilessStatus,
  withoutHeaders,
} from '@localpop/core';
import type { ClientResponse } from './exchange.ts';

/** Gives a response the framing headers that match its body, and drops a body that may not be sent. */
export function frameResponse(method: string, response: ClientResponse): ClientResponse {
  const { status, statusText, body, manualFraming } = response;
  const headers = withoutHeaders(response.headers, 'content-length', ...HOP_BY_HOP);
  const declared = contentLength(response.headers);
  let length = body instanceof BodyReader ? body.remaining : (body?.length ?? 0);
  if (manualFraming && hasHeader(response.headers, 'transfer-encoding')) length = undefined;
  else if (manualFraming || (method === 'HEAD' && !length)) length = declared ?? (body ? length : undefined);
  const bodiless = isBodilessStatus(status);
  const sendsBody = !bodiless && method !== 'HEAD';
  if (!sendsBody && body instanceof BodyReader) body.cancel();
  return {
    status,
    statusText,
    headers: length === undefined || bodiless ? headers : [...headers, ['content-length', String(length)]],
    body: sendsBody ? (manualFraming ? limitBody(body, length) : body) : null,
  };
}

/** Cuts a body to a length that the app declared by hand. */
export function limitBody<Kind extends BodyReader | Uint8Array | null>(
  body: Kind,
  length: number | undefined,
): Kind {
  if (!body || length === undefined) return body;
  return (body instanceof BodyReader ? body.slice(0, length) : body.subarray(0, length)) as Kind;
}

/** A plain-text response in localpop's own voice. */
export function textResponse(status: number, text: string): ClientResponse {
  return {
    status,
    statusText: '',
    headers: [
      ['content-type', 'text/plain; charset=utf-8'],
      ['x-content-type-options', 'nosniff'],
    ],
    body: Buffer.from(`${text}\n`),
  };
}
