import { defineConfig } from 'vitest/config';

// The tests run against the build, as users get it.
export default defineConfig({
  test: { testTimeout: 60_000, hookTimeout: 60_000, server: { deps: { external: [/\/dist\//] } } },
});
