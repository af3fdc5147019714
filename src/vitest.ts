import type {} from 'vitest';
import type { CacheMatchers } from '../packages/testing/src/vitest/index.ts';

export * from '../packages/testing/src/vitest/index.ts';
export { localpop as default } from '../packages/testing/src/vitest/index.ts';

// Here, since the declaration bundler keeps only an entry's own augmentations.
declare module 'vitest' {
  // Without type parameters, which differ between Vitest's majors.
  interface Matchers extends CacheMatchers {}
}
