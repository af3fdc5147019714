export * from '../packages/sdk/src/api.ts';
