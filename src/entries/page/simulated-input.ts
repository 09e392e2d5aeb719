export { simulate } from '../../page/input/simulated.js'
