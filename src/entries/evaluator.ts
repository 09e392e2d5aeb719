export { ModuleCacheMap } from '../evaluator/client/module-cache-map.js'
export type * from '../evaluator/client/types.js'
export { DEFAULT_REQUEST_STUBS, ViteNodeRunner } from '../evaluator/client/vite-node-runner.js'
