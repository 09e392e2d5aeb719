// Scripts that give Node flags of their own run `node node_modules/vitest/vitest.mjs`.
import './dist/cli.js'
