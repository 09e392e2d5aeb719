export { init, runBaseTests, setupEnvironment } from '../../worker/workerd/init.js'
