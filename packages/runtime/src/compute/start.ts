import type { Handler } from '@localpop/sdk';
import { Sources } from '../bundle/sources.ts';
import type { ServiceConfig } from '../config.ts';
import type { Pop } from '../pop.ts';
import { createApp } from './app.ts';
import { AppLoader, type ComputeOptions, type StartedApp } from './loader.ts';
import { directRunner } from './runner.ts';
import { ComputeService } from './service.ts';

/** For an app that is loaded once. See `AppLoader.load`. */
export async function startBundledApp(
  pop: Pop,
  config: ServiceConfig,
  entry: string,
  options: ComputeOptions = {},
): Promise<StartedApp> {
  const loader = new AppLoader(pop, options);
  try {
    return await loader.load(config, entry);
  } finally {
    await loader.dispose();
  }
}

/** An app that is a function in this thread. */
export function startHandler(
  pop: Pop,
  config: ServiceConfig,
  handler: Handler,
  options: ComputeOptions = {},
): ComputeService {
  const app = createApp(pop, config, new Sources(config.dir), options.vars);
  return new ComputeService(app, directRunner(handler), options.requestTimeout);
}
