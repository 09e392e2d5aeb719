export { init, runBaseTests, setupEnvironment } from '../worker/init.js'
export type { VitestWorker, WorkerRunState, WorkerSetupContext } from '../worker/requests.js'
