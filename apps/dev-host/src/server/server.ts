import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { MAX_HEADER_BYTES, type Pop, ProjectError } from '@localpop/runtime';
import { Hono } from 'hono';
import { CONTROL_PREFIX, controlApi } from '../control/api.ts';
import { serveApp } from './app-traffic.ts';

export interface Address {
  host: string;
  port: number;
}

export interface Listening {
  server: Server;
  origin: string;
}

function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export function listen(pop: Pop, address: Address): Promise<Listening> {
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.route(CONTROL_PREFIX, controlApi(pop));
  app.all('*', async (context) => {
    await serveApp(pop, context.env, context.req.url);
    return RESPONSE_ALREADY_SENT;
  });
  const answer = (request: Request, bindings: unknown): Response | Promise<Response> => {
    const response = app.fetch(request, bindings as HttpBindings);
    if (request.method !== 'HEAD') return response;
    // Hono answers HEAD with a copy of the response, which loses the mark that it has been sent.
    const { outgoing } = bindings as HttpBindings;
    return Promise.resolve(response).then((copy) => (outgoing.headersSent ? RESPONSE_ALREADY_SENT : copy));
  };
  const listener = getRequestListener(answer, { hostname: 'localhost', autoCleanupIncoming: false });
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, listener);
  return new Promise((resolve, reject) => {
    server.once('error', (error) =>
      reject(new ProjectError(`Cannot listen on ${formatAddress(address)}: ${error.message}`)),
    );
    server.listen(address.port, address.host, () => {
      const { port } = server.address() as AddressInfo;
      resolve({ server, origin: `http://${formatAddress({ ...address, port })}` });
    });
  });
}
