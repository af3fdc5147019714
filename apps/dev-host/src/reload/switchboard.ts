import type { ClientRequest, Exchange, Service } from '@localpop/runtime';

/** Hands requests to the current version of a service, and can hold them back until there is a newer one. */
export class Switchboard implements Service {
  /** Called before each request is handed on, while there is still time to hold it. */
  onRequest: (() => void) | undefined;
  readonly #retiring: Set<Service> = new Set();
  #current: Service;
  #held: (() => void)[] | undefined;

  constructor(first: Service) {
    this.#current = first;
  }

  hold(): void {
    this.#held ??= [];
  }

  release(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const proceed of held) proceed();
  }

  /** Requests in flight finish on the version before. */
  switchTo(service: Service): void {
    const previous = this.#current;
    this.#current = service;
    this.#retiring.add(previous);
    void previous.retire().then(() => this.#retiring.delete(previous));
  }

  handle(request: ClientRequest, requestId: number): Exchange {
    this.onRequest?.();
    const held = this.#held;
    if (!held) return this.#current.handle(request, requestId);
    let exchange: Exchange | undefined;
    let aborted = false;
    const response = new Promise<void>((proceed) => held.push(proceed)).then(() => {
      exchange = this.#current.handle(request, requestId);
      if (aborted) exchange.abort();
      return exchange.response;
    });
    const abort = (): void => {
      aborted = true;
      exchange?.abort();
    };
    return { response, abort };
  }

  retire(): Promise<void> {
    return this.#current.retire();
  }

  async close(): Promise<void> {
    await Promise.all([this.#current, ...this.#retiring].map((service) => service.close()));
  }
}
