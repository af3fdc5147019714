import { localpop } from 'localpop/vitest';
import { defineConfig } from 'vitest/config';

export default defineConfig({ plugins: [localpop()] });
