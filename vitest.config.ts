import { register } from 'tsx/esm/api';
import { defineConfig } from 'vitest/config';

// Node itself loads the modules, once for each worker: Vite's runner would make every call between modules a lookup.
register();

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    setupFiles: ['test/support/setup.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // The cluster's tests mostly wait.
    maxWorkers: 3,
    isolate: false,
    execArgv: ['--import', 'tsx'],
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
});
