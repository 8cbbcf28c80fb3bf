import { defineConfig } from 'vitest/config';

// Time-outs only catch hangs: no test measures speed.
const patience = { testTimeout: 180_000, hookTimeout: 180_000 };

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          ...patience,
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/peers/**', 'test/browser/**'],
          setupFiles: ['test/support/seed.ts'],
          isolate: false,
        },
      },
      {
        test: {
          ...patience,
          name: 'peers',
          include: ['test/peers/**/*.test.ts'],
          setupFiles: ['test/support/seed.ts'],
        },
      },
      { test: { ...patience, name: 'browser', include: ['test/browser/**/*.test.ts'] } },
    ],
  },
});
