export type { VitestRunner, VitestRunnerConfig } from '../runner/types/runner.js'
export * from './environments.js'
export * from './snapshot.js'
