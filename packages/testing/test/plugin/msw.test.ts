import { mswSuite } from '../kit/msw-suite.ts';

mswSuite();
