import { clearTimeout, setTimeout } from 'node:timers';

/** Rejects with `message` if `work` takes longer than `seconds` of real time. 0 means no limit. */
export function withDeadline<Result>(
  work: Promise<Result>,
  seconds: number,
  message: string,
): Promise<Result> {
  if (seconds === 0) return work;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error(message)), Math.min(seconds * 1000, 2 ** 31 - 1));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
