// What `@vitest/spy` stands for.
export { clearAllMocks, createMockInstance, fn, isMockFunction, resetAllMocks } from '../mock/mock-function.js'
export { restoreAllMocks, spyOn } from '../mock/spy-on.js'
