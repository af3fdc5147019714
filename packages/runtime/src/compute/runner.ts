import { dispatchRequest, type Handler, type IncomingRequest, Instance } from '@localpop/sdk';
import { DirectHost } from '../host/direct-host.ts';
import type { Session } from '../host/session.ts';
import type { ComputeService } from './service.ts';

/** Gives each request an instance of the app. */
export interface Runner {
  run(session: Session, request: IncomingRequest): void;
  close(): Promise<void>;
}

/** An instance in this thread, which ends with its session. */
function directInstance(session: Session): Instance {
  const instance = new Instance(session.app.settings, new DirectHost(session));
  session.atEnd(() => instance.end());
  return instance;
}

/** An instance in this thread for code that answers no request. The caller holds or ends it. */
export function openInstance(
  service: ComputeService,
  requestId: number = service.app.pop.nextRequestId(),
): Instance {
  const instance = directInstance(service.openSession(requestId));
  instance.begin(instance.host, undefined);
  return instance;
}

/** Runs a handler in this thread. Its module is loaded once, so module state is shared between requests. */
export function directRunner(handler: Handler): Runner {
  return {
    run(session: Session, request: IncomingRequest): void {
      const instance = directInstance(session);
      dispatchRequest(instance, instance.host, request, handler);
    },
    close: (): Promise<void> => Promise.resolve(),
  };
}
