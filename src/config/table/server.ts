import { amount, boolean, either, object, text } from '../kinds.js'
import { type Option, type OptionTable, SWITCH, takes } from '../option.js'

export function serverOptions(path: string, server: string, scope?: Option['scope']): OptionTable {
  return {
    [path]: {
      description: `Where ${server} listens`,
      kind: either(boolean, amount, object),
      open: true,
      scope,
      flag: takes('[port]'),
    },
    [`${path}.port`]: { description: 'The port to try first', kind: amount, flag: takes('<port>') },
    [`${path}.host`]: {
      description: 'The address to listen on',
      kind: either(boolean, text),
      defaultNote: 'loopback',
      flag: takes('[host]'),
    },
    [`${path}.strictPort`]: { description: 'Fail instead of trying the next port', kind: boolean, flag: SWITCH },
    [`${path}.allowExec`]: {
      description: 'Let clients run tests',
      kind: boolean,
      defaultNote: 'on for loopback',
      flag: SWITCH,
    },
    [`${path}.allowWrite`]: {
      description: 'Let clients change files',
      kind: boolean,
      defaultNote: 'on for loopback',
      flag: SWITCH,
    },
  }
}
