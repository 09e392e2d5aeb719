// What the command line and the reporters need to know of the options.
export { commandLine, repeatedOptions } from '../config/command-line.js'
export { CONFIG_NAMES, findIn } from '../config/config-file.js'
export { nearestName } from '../config/nearest-name.js'
export { type Option, options, optionSections } from '../config/options.js'
export { readPath } from '../config/values.js'
