import { provideScriptPop } from '../packages/testing/src/default-pop/default-pop.ts';

export * from '../packages/sdk/src/api.ts';

provideScriptPop();
