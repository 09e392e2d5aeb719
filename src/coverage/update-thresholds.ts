import { readFileSync } from 'node:fs'
import type { AnyNode } from 'acorn'
import { TuttiError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { type Measurement, raised } from './thresholds.js'

function* descend(node: unknown): Generator<AnyNode, undefined, void> {
  if (typeof node !== 'object' || node === null) return
  if ('type' in node) yield node as AnyNode
  for (const child of Object.values(node)) yield* descend(child)
}

/** The value of the first property or variable with this name inside a node. */
function valueNamed(name: string, candidates: Iterable<AnyNode>): AnyNode | undefined {
  for (const node of candidates) {
    const [key, value] =
      node.type === 'Property' ? [node.key, node.value] : node.type === 'VariableDeclarator' ? [node.id, node.init] : []
    const found = key?.type === 'Identifier' ? key.name : key?.type === 'Literal' ? key.value : undefined
    if (found === name && value && value.type !== 'Identifier') return value
  }
  return undefined
}

function member(object: AnyNode | undefined, name: string | undefined): AnyNode | undefined {
  const literal = [...descend(object)].find(node => node.type === 'ObjectExpression')
  return name === undefined ? literal : literal && valueNamed(name, literal.properties)
}

/**
 * Raises the thresholds that are written as numbers in the config file, and changes no other text. It gives whether any
 * rose.
 */
export async function updateThresholds(
  file: string | undefined,
  measurements: Measurement[],
  format: (threshold: number, previous: number) => number,
): Promise<boolean> {
  const rises = measurements.flatMap(measurement => {
    const reached = measurement.isUnderPerFile ? undefined : raised(measurement)
    const value = reached === undefined ? measurement.threshold : format(reached, measurement.threshold)
    return value === measurement.threshold ? [] : [{ ...measurement, value }]
  })
  if (rises.length === 0) return false
  let text = file ? readFileSync(file, 'utf8') : ''
  const { parseAst } = await import('vite')
  const thresholds = valueNamed('thresholds', descend(parseAst(text, { lang: 'ts' })))
  const edits = rises.map(({ glob, metric, value }) => {
    const node = member(member(thresholds, glob), metric)
    if (node && /^-?[\d._]+$/.test(text.slice(node.start, node.end))) return { node, value }
    const name = ['coverage.thresholds', glob, metric].filter(Boolean).join('.')
    throw new TuttiError(
      'TUTTI_THRESHOLDS_NOT_UPDATED',
      `The option "coverage.thresholds.autoUpdate" needs "${name}" written as a number in ${file ?? 'a config file'}.`,
    )
  })
  for (const { node, value } of edits.sort((a, b) => b.node.start - a.node.start))
    text = text.slice(0, node.start) + value + text.slice(node.end)
  writeFileAtomically(file!, text)
  return true
}
