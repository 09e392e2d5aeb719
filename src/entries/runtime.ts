export type { SerializedConfig } from '../model/serialized-config.js'
export type { VitestRunner, VitestRunnerConfig } from '../runner/types/runner.js'
export * from './environments.js'
export * from './snapshot.js'
