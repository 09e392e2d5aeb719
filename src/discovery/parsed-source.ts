import { originalPositionFor, type SourceMapInput, TraceMap } from '@jridgewell/trace-mapping'
import { parse, type Program } from 'acorn'
import type { Project } from '../engine/project.js'
import { lineStarts, positionAt } from '../evaluator/lines.js'

/** A module after Vite's plugins, with a way back to what the user wrote. */
export interface ParsedSource {
  code: string
  program: Program
  /** The original line and column of an offset in `code`, both from 1. */
  locate: (offset: number) => { line: number; column: number }
}

export async function parseSource(project: Project, file: string, unsaved?: string): Promise<ParsedSource> {
  const { modules } = project
  const { code, map } = await (unsaved === undefined ? modules.transform(file) : modules.transformText(file, unsaved))
  const starts = lineStarts(code)
  const trace = map ? new TraceMap(map as SourceMapInput) : undefined
  return {
    code,
    program: parse(code, { ecmaVersion: 'latest', sourceType: 'module', allowReturnOutsideFunction: true }),
    locate(offset) {
      const generated = positionAt(starts, offset)
      const original = trace && originalPositionFor(trace, generated)
      const place = original?.line == null ? generated : original
      return { line: place.line, column: place.column + 1 }
    },
  }
}
