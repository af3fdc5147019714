import { setImmediate } from 'node:timers';
import { dispatchRequest, type IncomingRequest, type Instance, toErrorData } from '@localpop/sdk';
import { type LoadedApp, TOP_LEVEL } from '../threads/protocol.ts';
import type { Link } from './link.ts';
import { Program } from './program.ts';
import { ThreadHost } from './thread-host.ts';

/** The instances of one app on this thread. The next one is built ahead of time, while the thread is idle. */
export class Instances {
  readonly #link: Link;
  readonly #program: Program;
  readonly #quietHost: ThreadHost;
  readonly #running: Map<number, Instance> = new Map();
  #spare: Promise<Instance> | undefined;

  constructor(link: Link, app: LoadedApp) {
    this.#link = link;
    this.#program = new Program(app);
    this.#quietHost = new ThreadHost(link, TOP_LEVEL, false);
    this.#spare = this.#build(app.logsTopLevel ? new ThreadHost(link, TOP_LEVEL) : this.#quietHost);
  }

  /** Settles with the first instance. */
  async loaded(): Promise<void> {
    await this.#spare;
  }

  async serve(request: IncomingRequest): Promise<void> {
    const host = new ThreadHost(this.#link, request.id);
    const building = this.#spare ?? this.#build(this.#quietHost);
    this.#spare = undefined;
    let instance: Instance;
    try {
      instance = await building;
    } catch (error) {
      host.tell('reportError', 'handler', toErrorData(error));
      host.tell('end');
      return;
    } finally {
      this.#link.countBegun();
    }
    this.#running.set(request.id, instance);
    instance.onEnded = (): void => {
      host.close();
      this.#running.delete(request.id);
      if (this.#running.size === 0) setImmediate(() => this.#prepare());
    };
    dispatchRequest(instance, host, request);
  }

  kill(requestId: number): void {
    this.#running.get(requestId)?.end();
  }

  #prepare(): void {
    if (this.#spare) return;
    this.#spare = this.#build(this.#quietHost);
    // The request that takes it reports the failure.
    this.#spare.catch(() => undefined);
  }

  /** Awaited even without top-level await, so that promises made at top level settle before the request. */
  async #build(host: ThreadHost): Promise<Instance> {
    return this.#program.instantiate(host);
  }
}
