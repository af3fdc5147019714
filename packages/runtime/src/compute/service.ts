import { clearTimeout, setTimeout } from 'node:timers';
import type { ClientRequest, ClientResponse, Exchange, Service } from '../exchange.ts';
import { textResponse } from '../framing.ts';
import { Session } from '../host/session.ts';
import { IdTable } from '../id-table.ts';
import type { App } from './app.ts';
import type { Runner } from './runner.ts';

/** Seconds. Fastly's default limit for one execution. */
export const DEFAULT_REQUEST_TIMEOUT: number = 120;

/** A Compute app as a POP's service: one instance for each request, and none without an end. */
export class ComputeService implements Service {
  readonly app: App;
  readonly #runner: Runner;
  readonly #timeout: number;
  readonly #sessions: IdTable<Session> = new IdTable();
  #onIdle: (() => void) | undefined;

  /** @param timeout Seconds, or 0 for no limit. */
  constructor(app: App, runner: Runner, timeout: number = DEFAULT_REQUEST_TIMEOUT) {
    this.app = app;
    this.#runner = runner;
    this.#timeout = timeout;
  }

  handle(request: ClientRequest, id: number): Exchange {
    const { method, url, headers, clientAddress, serverAddress, httpVersion } = request;
    let respond!: (response: ClientResponse) => void;
    const response = new Promise<ClientResponse>((resolve) => {
      respond = resolve;
    });
    const session = new Session(this.app, id, { respond, earlyHints: request.onEarlyHints });
    this.#track(session, this.#timeout);
    const body = session.lend(request.body);
    this.#runner.run(session, { id, method, url, headers, body, clientAddress, serverAddress, httpVersion });
    return { response, abort: (): void => session.clientLeft() };
  }

  /** A session with no client and no time limit, whose bodies outlive it. */
  openSession(requestId: number): Session {
    const session = new Session(this.app, requestId);
    session.keepsBodies = true;
    this.#track(session, 0);
    return session;
  }

  async retire(): Promise<void> {
    if (this.#sessions.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onIdle = resolve;
      });
    }
    await this.close();
  }

  close(): Promise<void> {
    const closing = this.#runner.close();
    for (const session of this.#sessions.values()) {
      session.respond(textResponse(503, 'localpop was stopped while it handled this request.'));
      session.end();
    }
    return closing;
  }

  #track(session: Session, seconds: number): void {
    const expire = (): void =>
      session.kill(
        `The request was ended after ${seconds} s, the limit for one instance. Look for a promise that never settles, or raise --request-timeout.`,
      );
    const timer = seconds > 0 ? setTimeout(expire, Math.min(seconds * 1000, 2 ** 31 - 1)).unref() : undefined;
    this.#sessions.add(session.requestId, session);
    this.app.pop.instances++;
    session.atEnd(() => {
      clearTimeout(timer);
      this.#sessions.take(session.requestId);
      this.app.pop.instances--;
      if (this.#sessions.size === 0) this.#onIdle?.();
    });
  }
}
