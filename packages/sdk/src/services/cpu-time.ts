import { performance } from 'node:perf_hooks';
import { type Instance, requestInstance } from '../instance.ts';

// Taken now, as an app's thread loses the members of `performance` that Fastly lacks.
const nodeTiming: { idleTime: number } = performance.nodeTiming;
const now: () => number = performance.now.bind(performance);

function busyTime(): number {
  return now() - nodeTiming.idleTime;
}

export function startCpuClock(instance: Instance): number {
  return instance.slot(busyTime);
}

/** Milliseconds for which the instance's thread has been busy since the request came. */
export function vCpuTime(): number {
  const started = startCpuClock(requestInstance('vCpuTime'));
  return Math.max(0, Math.floor(busyTime() - started));
}
