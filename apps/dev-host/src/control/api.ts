import type { Pop } from '@localpop/runtime';
import { Hono } from 'hono';
import { actionRoutes } from './action-routes.ts';
import { fastlyRoutes } from './fastly-routes.ts';
import { type Access, guard } from './guard.ts';
import type { ControlContext, ControlEnv } from './input.ts';
import { readRoutes } from './read-routes.ts';
import { answerError, Refusal } from './refusal.ts';

export const CONTROL_PREFIX: string = '/__localpop';

function refuseMethod(context: ControlContext, allowed: string): never {
  context.header('allow', allowed);
  throw new Refusal(405, `${context.req.path} does not take ${context.req.method}. Use ${allowed}.`);
}

/** Answers everything under the prefix, so that nothing there reaches the app. */
export function controlApi(pop: Pop, access: Access): Hono<ControlEnv> {
  const routes = new Hono<ControlEnv>();
  for (const group of [readRoutes, actionRoutes, fastlyRoutes]) routes.route('/', group(pop));
  const api = new Hono<ControlEnv>().onError(answerError).use(guard(access)).route('/', routes);
  for (const { path, method } of routes.routes) api.all(path, (context) => refuseMethod(context, method));
  const known = routes.routes.map(({ method, path }) => `${method} ${path.replace('{.+}', '')}`).join(', ');
  return api.all('*', ({ req }) => {
    throw new Refusal(404, `There is no route ${req.path}. Under ${CONTROL_PREFIX} there are: ${known}.`);
  });
}
