import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    reporters: ['default', './tests/support/total-reporter.ts'],
    setupFiles: process.platform === 'win32' ? ['tests/support/not-on-windows.ts'] : [],
    // A test mostly waits for the processes that it starts.
    maxWorkers: '100%',
    // Most tests start real processes, on machines that may be busy.
    testTimeout: process.platform === 'win32' ? 240_000 : 60_000,
    hookTimeout: 60_000,
  },
  // Tests import parts of the source, where the build would have filled this in.
  define: { __TUTTI_VERSION__: '"0.0.0"' },
})
