import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Generous, because many tests start real processes and none of them measures speed.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
