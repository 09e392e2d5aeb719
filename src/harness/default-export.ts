import { TuttiError } from '../model/error.js'
import type { CurrentFile } from './current-file.js'

type Exported = Record<string, unknown>

/** What the default export of a module must be, by the option that names the module. */
const WANTED = {
  'benchmark.provider': { kind: 'an object with a "run" method', isValid: value => typeof value.run === 'function' },
  'diff': { kind: 'an object of options', isValid: value => typeof value === 'object' },
  'runner': { kind: 'a class', isValid: value => typeof value === 'function' },
  'snapshotEnvironment': {
    kind: 'a snapshot environment',
    isValid: value => typeof value.readSnapshotFile === 'function',
  },
  'snapshotSerializers': {
    kind: 'a serializer, with "test" and either "serialize" or "print"',
    isValid: ({ test, serialize, print }) => typeof test === 'function' && typeof (serialize ?? print) === 'function',
  },
} satisfies Record<string, { kind: string; isValid: (value: Exported) => boolean }>

export async function loadDefault<T>({ modules }: CurrentFile, option: keyof typeof WANTED, path: string): Promise<T> {
  const { kind, isValid } = WANTED[option]
  const value = (await modules.import(path)).default as Exported | null | undefined
  if (value != null && isValid(value)) return value as T
  const message = `The option "${option}" names ${path}, whose default export must be ${kind}.`
  throw new TuttiError('TUTTI_INVALID_MODULE', message)
}
