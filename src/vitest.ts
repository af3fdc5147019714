export * from '../packages/testing/src/vitest/index.ts';
export { localpop as default } from '../packages/testing/src/vitest/index.ts';
