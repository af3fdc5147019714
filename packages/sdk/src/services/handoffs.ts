import { Request } from '../http/request.ts';
import { Response } from '../http/response.ts';
import { requireArguments, toText } from '../idl.ts';
import { requestInstance } from '../instance.ts';
import { setLength } from './checks.ts';
import { reportNotEmulated } from './not-emulated.ts';

type Handoff = (request: Request, backend: string) => Response;

/** On Fastly the response hands the connection over. Here it tells the client why that does not happen. */
function handOff(method: string, service: string, args: unknown[]): Response {
  const instance = requestInstance(method);
  requireArguments(method, 2, args.length);
  if (!(args[0] instanceof Request))
    throw new Error(`${method}: request parameter must be an instance of Request`);
  const backend = toText(args[1]);
  if (backend === '') throw new Error(`${method}: Backend parameter can not be an empty string`);
  if (backend.length > 254) throw new Error(`${method}: name can not be more than 254 characters`);
  return new Response(`${reportNotEmulated(instance, service)}\n`, { status: 500 });
}

/** Not emulated: gives a 500 response that says so. */
export const createFanoutHandoff: Handoff = (...args: unknown[]): Response =>
  handOff('createFanoutHandoff', 'Fanout', args);

/** Not emulated: gives a 500 response that says so. */
export const createWebsocketHandoff: Handoff = (...args: unknown[]): Response =>
  handOff('createWebsocketHandoff', 'WebSocket passthrough', args);

setLength(2, createFanoutHandoff, createWebsocketHandoff);
