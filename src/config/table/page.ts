import { boolean, either, object, oneOf, text } from '../kinds.js'
import { type OptionTable, SWITCH } from '../option.js'
import { serverOptions } from './server.js'

export const page: OptionTable = {
  'ui': {
    description: 'Serve the results page',
    kind: either(boolean, object),
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  'ui.enabled': { description: 'Serve the results page', kind: boolean },
  'ui.theme': {
    description: 'The colours of the results page and the HTML report',
    kind: oneOf('auto', 'dark', 'light'),
    defaultNote: '`"auto"`',
  },
  'open': {
    description: 'Open the results page in a browser',
    kind: boolean,
    defaultNote: 'on in watch mode, unless in CI or embedded',
    scope: 'root',
    flag: SWITCH,
  },
  'uiBase': { description: 'The path of the results page', kind: text, default: '/__vitest__/', scope: 'root' },
  ...serverOptions('api', 'the server of the page and its API', 'root'),
}
