#!/usr/bin/env node
import { main } from '@localpop/dev-host';

await main(process.argv);
