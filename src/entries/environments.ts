export type { Environment, EnvironmentReturn, VmEnvironmentReturn } from '../model/environment.js'
export { builtinEnvironments, populateGlobal } from '../worker/environments/index.js'
