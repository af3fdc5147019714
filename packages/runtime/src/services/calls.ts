import type { ServiceCalls } from '@localpop/sdk';
import type { CallTable } from '../host/call-table.ts';

export const serviceCalls: CallTable<ServiceCalls> = {
  backendExists({ app }, name): boolean {
    return app.config.backends.has(name);
  },
};
