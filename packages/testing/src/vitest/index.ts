import type {} from 'vitest';
import type { CacheMatchers } from './matchers.ts';

export { type CacheMatchers, matchers } from './matchers.ts';
export { localpop, type PluginOptions } from './plugin.ts';
export * as internal from './setup.ts';

declare module 'vitest' {
  // Without type parameters, which differ between Vitest's majors.
  interface Assertion extends CacheMatchers {}
}
