import type { Body } from '../body/body.ts';
import { MAX_OBJECT_BYTES } from '../store/store.ts';
import type { FillTrace } from './fill-trace.ts';
import { largestBody, tooLarge } from './plan.ts';
import type { ReadthroughCache } from './types.ts';

function onceLarger(body: Body, limit: number, callback: () => void): void {
  const unwatch = body.watch(() => {
    if (body.size <= limit) return;
    unwatch();
    callback();
  });
}

/** Reports a body of unknown length that proves too large. By then `fetch` has resolved, so strict fails the body. */
export function watchSize(cache: ReadthroughCache, trace: FillTrace, body: Body): void {
  onceLarger(body, largestBody(cache), () => trace.remark(`not stored after all: ${tooLarge(cache).reason}`));
  onceLarger(body, MAX_OBJECT_BYTES, () => {
    try {
      trace.note('object-too-large');
    } catch (error) {
      body.fail(error as Error);
    }
  });
}
