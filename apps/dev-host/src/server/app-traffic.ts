import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { HttpBindings } from '@hono/node-server';
import { type Pop, textResponse } from '@localpop/runtime';
import { expectPurge } from './purge-method.ts';
import { readRequest } from './read-request.ts';
import { writeEarlyHints, writeResponse } from './write-response.ts';

/** Node tells a pipelined response nothing if its client leaves before its turn, and its body would be held forever. */
function closeWithConnection(outgoing: ServerResponse, socket: Socket): void {
  const close = (): void => void outgoing.destroy().emit('close');
  socket.setMaxListeners(0).once('close', close);
  outgoing.once('socket', () => socket.off('close', close));
}

/** Hands a request to the POP, and writes the answer straight to the socket: no body becomes a web stream. */
export async function serveApp(pop: Pop, { incoming, outgoing }: HttpBindings, url: string): Promise<void> {
  const request = readRequest(incoming, url);
  request.onEarlyHints = (headers): void => writeEarlyHints(outgoing, headers);
  const checkPurged = request.method === 'PURGE' ? expectPurge(pop, url) : undefined;
  const { requestId, response, abort } = pop.handle(request);
  if (checkPurged) void response.then(() => checkPurged(requestId));
  if (!outgoing.socket) closeWithConnection(outgoing, incoming.socket);
  outgoing.on('close', () => outgoing.writableFinished || abort());
  const onCut = (error: Error): void =>
    pop.remark(requestId, 'warn', `The response was cut short: ${error.message}`);
  try {
    writeResponse(outgoing, await response, onCut);
  } catch (error) {
    const message = `The app's response is not valid HTTP: ${(error as Error).message}`;
    pop.remark(requestId, 'error', message);
    writeResponse(outgoing, textResponse(500, message), onCut);
  }
}
