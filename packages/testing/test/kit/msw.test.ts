import { mswSuite } from './msw-suite.ts';

mswSuite();
