/** Answers to requests that never reach the app. Node and Hono would send them without a word of why. */
import { type Server, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Duplex } from 'node:stream';
import { RequestError } from '@hono/node-server';
import { formatBytes } from '@localpop/core';
import { MAX_HEADER_BYTES } from '@localpop/runtime';

type Refusal = [status: number, reason: string];
type ParseError = Error & { code?: string; reason?: string };

const TEXT: Record<string, string> = {
  'content-type': 'text/plain; charset=utf-8',
  'x-content-type-options': 'nosniff',
};
/** Closing with unread bytes resets the connection, and a client that still sends would lose the answer. */
const LINGER_MS: number = 1000;

const REFUSALS: Record<string, Refusal> = {
  HPE_HEADER_OVERFLOW: [
    431,
    `The request's URL and headers are larger than the limit of ${formatBytes(MAX_HEADER_BYTES)}. Move such data to the body.`,
  ],
  HPE_INVALID_METHOD: [
    400,
    "localpop cannot read this request's method. It speaks HTTP/1 without TLS, and takes only the upper-case methods in Node's http.METHODS. To try another, use pop.fetch() from localpop/testing.",
  ],
  HPE_INVALID_URL: [400, "The request's URL is not valid. Percent-encode spaces and all that is not ASCII."],
  ERR_HTTP_REQUEST_TIMEOUT: [408, 'The request took too long to arrive.'],
};

function refuse(socket: Duplex, [status, reason]: Refusal): void {
  const body = `${reason}\n`;
  const fields = Object.entries({ ...TEXT, 'content-length': Buffer.byteLength(body), connection: 'close' });
  const head = fields.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${head}\r\n${body}`);
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}

function onParseError(error: ParseError, socket: Duplex & { _httpMessage?: ServerResponse | null }): void {
  // The parser fails again at each further chunk.
  if (socket.writableEnded) return;
  // Written now, a refusal would land in the body of an earlier response. Node's own handler looks there too.
  if (!socket.writable || socket._httpMessage?.headersSent) socket.destroy();
  else {
    const fallback: Refusal = [400, `The request is not valid HTTP/1: ${error.reason ?? error.message}.`];
    refuse(socket, REFUSALS[error.code ?? ''] ?? fallback);
  }
}

export function explainRefusals(server: Server): void {
  server.on('clientError', onParseError);
  server.on('connect', (_request, socket: Duplex) => {
    socket.on('error', () => undefined).resume();
    refuse(socket, [501, 'localpop opens no tunnels. Address it as the site, and not as a proxy.']);
  });
}

/** For what fails in Hono before any route runs. */
export function answerFailure(error: unknown): Response {
  if (!(error instanceof RequestError)) return new Response(`${error}\n`, { status: 500, headers: TEXT });
  const reason = `The request's target and Host header make no http URL (${error.message}). Send a path that starts with /, and a host name with an optional port.\n`;
  return new Response(reason, { status: 400, headers: TEXT });
}
