import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseOutput } from '../../../src/executors/typecheck/output.js'

const line = fc.constantFrom(`Type '{ a: 1 }' is not 'b(1,2): error TS1: c'.`, 'Unused directive.')
const error = fc.record({
  filePath: fc.constantFrom('/app/a.ts', '/app/(group)/b (2).tsx', '/app/data.json'),
  errCode: fc.integer({ min: 1000, max: 2999 }),
  errMsg: fc.array(line, { minLength: 1, maxLength: 3 }).map(lines => lines.join('\n  ')),
  line: fc.integer({ min: 1, max: 9999 }),
  column: fc.integer({ min: 1, max: 200 }),
})

test('errors are read back as the checker printed them', () => {
  fc.assert(
    fc.property(fc.array(error), fc.constantFrom('\n', '\r\n'), (errors, newline) => {
      const printed = errors
        .map(one => `${one.filePath.slice(5)}(${one.line},${one.column}): error TS${one.errCode}: ${one.errMsg}\n`)
        .join('')
      expect(parseOutput(`${printed}/app/a.ts\n`.replaceAll('\n', newline), '/app')).toEqual({
        errors,
        setupErrors: [],
        files: new Set(['/app/a.ts']),
      })
    }),
    { seed: 8 },
  )
})

test('an error in the tsconfig, or with no place, is no source error', () => {
  const lines = [
    `tsconfig.json(1,22): error TS5023: Unknown compiler option 'strikt'.`,
    'error TS18003: No inputs were found.',
  ]
  expect(parseOutput(lines.join('\n'), '/app')).toMatchObject({ errors: [], setupErrors: lines })
})
