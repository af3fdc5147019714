import { type ServerResponse, STATUS_CODES } from 'node:http';
import { BodyReader, type HeaderList } from '@localpop/core';
import type { ClientResponse } from '@localpop/runtime';

/** Written by hand, as Node's own method takes only Link headers of one strict form. The SDK has checked them. */
export function writeEarlyHints(outgoing: ServerResponse, headers: HeaderList): void {
  if (outgoing.headersSent || outgoing.req.httpVersion === '1.0') return;
  const fields = headers.map(([name, value]) => `${name}: ${value}\r\n`).join('');
  outgoing.socket?.write(`HTTP/1.1 103 Early Hints\r\n${fields}\r\n`, 'latin1');
}

function drained(outgoing: ServerResponse): Promise<void> {
  return new Promise((resolve) => {
    const done = (): void => {
      outgoing.off('drain', done).off('close', done);
      resolve();
    };
    outgoing.on('drain', done).on('close', done);
  });
}

async function stream(
  outgoing: ServerResponse,
  body: BodyReader,
  first: Uint8Array | undefined,
): Promise<void> {
  outgoing.on('close', () => body.cancel());
  if (!first) outgoing.flushHeaders();
  for (let chunk = first ?? (await body.read()); chunk; chunk = await body.read()) {
    if (!outgoing.write(chunk) && !outgoing.destroyed) await drained(outgoing);
  }
  outgoing.end();
}

/** Lets what was written go out, then drops the connection, so that a cut body never looks whole. */
function breakOff(outgoing: ServerResponse): void {
  const { socket } = outgoing;
  // An HTTP/1.0 body ends with its connection, so only a reset tells the client that it was cut.
  if (outgoing.req.httpVersion === '1.0' && !socket?.destroyed) socket?.resetAndDestroy();
  else if (socket) socket.end(() => socket.destroy());
  else outgoing.destroy();
}

/** Throws if the head cannot be written; nothing has been sent then. */
export function writeResponse(
  outgoing: ServerResponse,
  response: ClientResponse,
  onCut: (error: Error) => void,
): void {
  const { status, statusText, headers, body } = response;
  const reader = body instanceof BodyReader ? body : undefined;
  try {
    outgoing.writeHead(status, statusText || (STATUS_CODES[status] ?? ''), headers.flat());
  } catch (error) {
    reader?.cancel();
    throw error;
  }
  if (!reader) {
    outgoing.end(body ?? undefined);
    return;
  }
  if (outgoing.destroyed) {
    reader.cancel();
    return;
  }
  const first = reader.offset < reader.body.size ? (reader.poll() ?? undefined) : undefined;
  if (reader.remaining === 0 && !reader.body.arriving && !reader.body.error) {
    outgoing.end(first);
    return;
  }
  stream(outgoing, reader, first).catch((error: Error) => {
    if (!outgoing.destroyed) onCut(error);
    if (!first) outgoing.flushHeaders();
    // Node holds a response's writes back until the next tick.
    setImmediate(breakOff, outgoing);
  });
}
