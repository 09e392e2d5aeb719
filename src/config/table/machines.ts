import { boolean, text, wholeNumber } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

export const machines: OptionTable = {
  durations: {
    description: 'A file of recorded durations, by which shards are cut and files are ordered',
    kind: text,
    scope: 'root',
    flag: takes('<path>'),
  },
  updateDurations: {
    description: 'Write the durations of this run, or of the merged reports, to that file',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  queue: {
    description: 'The URL of a Redis through which agents run the files',
    kind: text,
    secret: true,
    scope: 'root',
    flag: takes('<url>'),
  },
  queueName: {
    description: 'Agents serve only the runs that have the same name',
    kind: text,
    default: 'default',
    scope: 'root',
    flag: takes('<name>'),
  },
  queueTimeout: {
    description: 'Milliseconds that a run goes on without Redis, or without an agent',
    kind: wholeNumber(1000),
    default: 60_000,
    scope: 'root',
    flag: takes('<timeout>'),
  },
  queueAttempts: {
    description: 'How often a file is started before it fails, if its agent dies each time',
    kind: wholeNumber(1),
    default: 3,
    scope: 'root',
    flag: takes('<number>'),
  },
  once: {
    description: 'Make agent leave after one run, or after queueTimeout without any',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
}
