/**
 * msw sees `node:http` but not undici, so while it listens each request is first offered to `node:http`. The
 * agent never connects: a request that msw lets through comes back unanswered, and is judged like any other.
 */
import http from 'node:http';
import https from 'node:https';
import { Socket } from 'node:net';
import { Readable } from 'node:stream';
import { isProxy } from 'node:util/types';
import { type BodyReader, fromRawHeaders, isBodilessStatus, splitUrl } from '@localpop/core';
import type { Backend, BackendRequest, BackendResponse } from '@localpop/runtime';
import { genericFailure } from './failures.ts';
import { receiveBody } from './timeouts.ts';

export function mswIsListening(): boolean {
  return isProxy(http.request) || Symbol.for('client-request-interceptor') in globalThis;
}

function deadEnd(secure: boolean, onReached: () => void): http.Agent {
  const createConnection = (): Socket => {
    onReached();
    return new Socket().on('error', () => undefined).destroy();
  };
  return Object.assign(secure ? new https.Agent() : new http.Agent(), { createConnection });
}

function toResponse(backend: Backend, method: string, message: http.IncomingMessage): BackendResponse {
  const { statusCode: status = 200, statusMessage: statusText = '' } = message;
  const headers = fromRawHeaders(message.rawHeaders);
  if (method === 'HEAD' || isBodilessStatus(status)) {
    message.on('error', () => undefined).resume();
    return { status, statusText, headers, body: null };
  }
  const stream = Readable.toWeb(message) as ReadableStream<Uint8Array>;
  return { status, statusText, headers, body: receiveBody(backend, headers, stream) };
}

async function upload(body: BodyReader | undefined, outgoing: http.ClientRequest): Promise<void> {
  // msw learns of a request with its first write.
  if (body) outgoing.flushHeaders();
  for await (const chunk of body ?? []) {
    if (outgoing.destroyed) return;
    outgoing.write(chunk);
  }
  outgoing.end();
}

function groupHeaders({ headers }: BackendRequest): http.OutgoingHttpHeaders {
  const groups: Record<string, string | string[]> = Object.create(null);
  for (const [name, value] of headers)
    groups[name] = name in groups ? [groups[name] ?? [], value].flat() : value;
  return groups;
}

/** Undefined if msw has no answer. The request's own body is then still unread. */
export function askMsw(backend: Backend, request: BackendRequest): Promise<BackendResponse | undefined> {
  const { method, url } = request;
  const { origin, protocol } = new URL(url);
  const secure = protocol === 'https:';
  return new Promise((resolve, reject) => {
    const outgoing = (secure ? https : http).request(origin, {
      method,
      path: splitUrl(url).target,
      headers: groupHeaders(request),
      agent: deadEnd(secure, () => resolve(undefined)),
    });
    outgoing.on('response', (message) => {
      request.body?.cancel();
      resolve(toResponse(backend, method, message));
    });
    // With onUnhandledRequest: 'error', msw has said its piece, and the app is given the same words.
    outgoing.on('error', (cause) =>
      reject(cause.message.startsWith('[MSW]') ? cause : genericFailure(cause)),
    );
    upload(request.body?.clone(), outgoing).catch((error: Error) => outgoing.destroy(error));
  });
}
