export { BenchmarkRunner as NodeBenchmarkRunner, TestRunner as VitestTestRunner } from './test-runner.js'
export type { VitestRunner } from '../runner/types/runner.js'
