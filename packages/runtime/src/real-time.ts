/** Waiting that fake timers cannot stop. They patch `node:timers` too, so its functions are put aside at load. */
import * as timers from 'node:timers';

const { setImmediate, setTimeout, clearTimeout }: typeof timers = timers;

/** Resolves once all promise callbacks that are due have run. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** Rejects with `explain()` if `work` takes longer. 0 means no limit. */
export function within<Result>(
  milliseconds: number,
  work: Promise<Result>,
  explain: () => Error,
): Promise<Result> {
  if (milliseconds === 0) return work;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(explain()), Math.min(milliseconds, 2 ** 31 - 1));
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
