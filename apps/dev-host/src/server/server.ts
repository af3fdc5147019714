import { randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type RequestListener, type Server } from 'node:http';
import { getRequestListener, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { isLoopback, MAX_HEADER_BYTES, type Pop } from '@localpop/runtime';
import { Hono } from 'hono';
import { CONTROL_PREFIX, controlApi } from '../control/api.ts';
import type { Access } from '../control/guard.ts';
import { serveApp } from './app-traffic.ts';
import { type Address, bind, formatAddress } from './bind.ts';
import { answerFailure, explainRefusals } from './refusals.ts';

export type { Address };

export interface ListenOptions {
  /** What the control API asks of callers. Without one, it is generated if other machines can connect. */
  token?: string;
}

export interface Listening {
  server: Server;
  origin: string;
  /** Carries the token, if one is needed. */
  inspectorUrl: string;
}

/** Browsers refuse to open the addresses that stand for every interface. */
const LOOPBACK_FOR: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' };

type Incoming = IncomingMessage & { target?: string };

/** On Fastly an app gets the path and query as the client sent them. Hono would normalise some, and refuse others. */
function setTargetAside(incoming: Incoming): void {
  const { url } = incoming;
  if (!url?.startsWith('/') || url.startsWith(CONTROL_PREFIX)) return;
  incoming.target = url;
  incoming.url = '/';
}

function requestListener(pop: Pop, access: Access): RequestListener {
  const app = new Hono<{ Bindings: HttpBindings }>();
  app.route('/', controlApi(pop, access));
  app.all('*', async (context) => {
    const { target }: Incoming = context.env.incoming;
    const { url } = context.req;
    await serveApp(pop, context.env, target === undefined ? url : url.slice(0, -1) + target);
    return RESPONSE_ALREADY_SENT;
  });
  const answer = (request: Request, bindings: unknown): Response | Promise<Response> => {
    const response = app.fetch(request, bindings as HttpBindings);
    if (request.method !== 'HEAD') return response;
    // Hono answers HEAD with a copy of the response, which loses the mark that it has been sent.
    const { outgoing } = bindings as HttpBindings;
    return Promise.resolve(response).then((copy) => (outgoing.headersSent ? RESPONSE_ALREADY_SENT : copy));
  };
  const listener = getRequestListener(answer, {
    hostname: 'localhost',
    autoCleanupIncoming: false,
    errorHandler: answerFailure,
  });
  return (incoming, outgoing): void => {
    setTargetAside(incoming);
    void listener(incoming, outgoing);
  };
}

/** Serves the app and the control API on one port. Rejects with a `ProjectError` if the address cannot be had. */
export async function listen(pop: Pop, address: Address, options: ListenOptions = {}): Promise<Listening> {
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES });
  // Node would drop the headers after the first thousand without a word.
  server.maxHeadersCount = 0;
  explainRefusals(server);
  const { address: ip, port } = await bind(server, address);
  const { host } = address;
  // What counts is the address that the name resolved to.
  const exposed = !isLoopback(ip);
  const token = options.token || (exposed ? randomBytes(18).toString('base64url') : undefined);
  server.on('request', requestListener(pop, { host, exposed, token }));
  const query = token === undefined ? '' : `?token=${encodeURIComponent(token)}`;
  return {
    server,
    origin: `http://${formatAddress({ host, port })}`,
    inspectorUrl: `http://${formatAddress({ host: LOOPBACK_FOR[ip] ?? host, port })}${CONTROL_PREFIX}/${query}`,
  };
}
