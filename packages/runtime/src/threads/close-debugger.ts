import { CLOSE_DEBUGGER } from './protocol.ts';

/**
 * Disconnects the debugger from the app's thread, which Node would wait for before it let the thread end. It goes
 * through the inspector, as a thread that stands at a breakpoint takes no messages.
 */
export async function closeDebugger(): Promise<void> {
  const { Session } = await import('node:inspector');
  const session = new Session();
  const expression = `this[Symbol.for(${JSON.stringify(CLOSE_DEBUGGER)})]?.()`;
  const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression } });
  session.connect();
  await new Promise<void>((resolve) => {
    session.on('NodeWorker.attachedToWorker', ({ params: { sessionId } }) =>
      session.post('NodeWorker.sendMessageToWorker', { sessionId, message }),
    );
    session.on('NodeWorker.receivedMessageFromWorker', ({ params }) => {
      if (JSON.parse(params.message).result?.result?.value === true) resolve();
    });
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  });
  session.disconnect();
}
