import type { Handler } from '@localpop/sdk';
import { bundleApp } from '../bundle/bundle.ts';
import { Sources } from '../bundle/sources.ts';
import type { ServiceConfig } from '../config.ts';
import type { Pop } from '../pop.ts';
import { ProjectError } from '../project-error.ts';
import { type ThreadLimits, ThreadPool } from '../threads/pool.ts';
import { AppThread } from '../threads/thread.ts';
import { createApp } from './app.ts';
import { directRunner } from './runner.ts';
import { ComputeService } from './service.ts';

export interface ComputeOptions extends ThreadLimits {
  /** What `env()` returns. Beats the FASTLY_* defaults. */
  vars?: Record<string, string>;
  /** Seconds that one instance may live, or 0 for no limit. Default 120. */
  requestTimeout?: number;
}

export interface StartedApp {
  service: ComputeService;
  /** The source files and included assets, for a watcher. */
  files: string[];
}

/** Bundles the app and runs its top-level code once, in a worker thread. Deploying it is up to the caller. */
export async function startBundledApp(
  pop: Pop,
  config: ServiceConfig,
  entry: string,
  options: ComputeOptions = {},
): Promise<StartedApp> {
  // The thread boots while esbuild works.
  const first = new AppThread();
  let files = (): string[] => [];
  try {
    const bundle = await bundleApp(config, entry);
    const app = createApp(pop, config, new Sources(config.dir, bundle.map), options.vars);
    files = (): string[] => [...bundle.files, ...app.includedFiles];
    const pool = new ThreadPool(app, bundle, options);
    await pool.start(first);
    return { service: new ComputeService(app, pool, options.requestTimeout), files: files() };
  } catch (error) {
    await first.terminate();
    throw error instanceof ProjectError
      ? new ProjectError(error.message, [...error.files, ...files()])
      : error;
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
