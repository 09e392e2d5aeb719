// What `@vitest/runner/utils` stands for.
export { someTasksAreOnly } from '../model/selection.js'
export { createTagsFilter, validateTags } from '../model/tag-expression.js'
export { createFileTask, generateFileHash } from '../model/task-tree.js'
export { createChainable } from '../runner/collect/chain.js'
export { matchesTags } from '../runner/collect/collect-file.js'
export { limitConcurrency } from '../runner/run/limiter.js'
export { partitionSuiteChildren } from '../runner/run/order.js'
export * from '../runner/task-queries.js'
