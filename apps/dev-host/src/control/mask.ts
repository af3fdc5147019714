import type { CacheEvent, Change, HeaderList, Step, TraceEvent } from '@localpop/core';

const MASK: string = '[masked]';

/** A header's name, alone or as the end of a longer one such as `req.http.cookie`. */
const CREDENTIAL: RegExp = /(^|[. ])((proxy-)?authorization|(set-)?cookie|fastly-key)$/i;

/** Also takes a variant, in which null stands for a header that the request lacked. */
export function maskHeaders<Value extends string | null>(
  headers: readonly (readonly [string, Value])[],
): [string, Value | string][] {
  return headers.map(([name, value]) => [name, value && CREDENTIAL.test(name) ? MASK : value]);
}

function maskChange(change: Change): Change {
  if (!CREDENTIAL.test(change.name)) return change;
  return { ...change, before: change.before && MASK, after: change.after && MASK };
}

function maskStep(step: Step): Step {
  if (step.step === 'hook') return { ...step, changes: step.changes.map(maskChange) };
  if (step.step !== 'backend') return step;
  const requestHeaders: HeaderList = maskHeaders(step.requestHeaders);
  return { ...step, requestHeaders, headers: maskHeaders(step.headers) };
}

function maskDecision(event: CacheEvent): CacheEvent {
  return event.steps ? { ...event, steps: event.steps.map(maskStep) } : event;
}

/** The event with the values of credential headers hidden. The argument is left as it is. */
export function maskEvent<Event extends TraceEvent>(event: Event): Event {
  if (event.type === 'cache') return maskDecision(event) as Event;
  return event.type === 'request' ? { ...event, decisions: event.decisions.map(maskDecision) } : event;
}
