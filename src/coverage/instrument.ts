import remapping from '@jridgewell/remapping'
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import type { Project } from '../engine/project.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import { withoutQuery } from '../model/module-code.js'
import { transformStateOf } from '../modules/plugins.js'
import type { Transformed } from '../modules/transform-cache.js'
import type { Provider } from './provider.js'

/** The third argument of `onFileTransform`. */
export interface TransformContext {
  /** The map of the plugins before, as JSON. */
  map: string | undefined
  getCombinedSourcemap: () => unknown
  /** Differs for each project and Vite environment, which may each transform a file in their own way. */
  scope: string
}

function chain(last: unknown, earlier: string | undefined): string | undefined {
  if (!last) return earlier
  const { sources, names, mappings } = remapping([last as string, ...(earlier ? [earlier] : [])], () => null, {
    excludeContent: true,
  })
  return JSON.stringify({ version: 3, sources: earlier ? sources : [null], names, mappings })
}

/** Vite gives a plugin such a map for code that no other has changed. */
function identityMap(id: string, code: string): object {
  const lines = code
    .split('\n')
    .map((text, line) => [...text.matchAll(/[\w$]+|\S/g)].map(({ index }): SourceMapSegment => [index, 0, line, index]))
  return { version: 3, sources: [withoutQuery(id)], sourcesContent: [code], names: [], mappings: encode(lines) }
}

async function apply(provider: Provider, id: string, transformed: Transformed, scope: string): Promise<Transformed> {
  const context: TransformContext = {
    scope,
    map: transformed.map,
    getCombinedSourcemap: () => (transformed.map ? JSON.parse(transformed.map) : identityMap(id, transformed.code)),
  }
  const result = await provider.onFileTransform!(transformed.code, id, context)
  const { code, map } = typeof result === 'string' ? { code: result, map: undefined } : (result ?? {})
  if (code === undefined) return transformed
  const compiled = compileModule(code, withoutQuery(id), 'source', {
    withoutCommonJs: transformed.compiled.withoutCommonJs,
  })
  return { code, map: chain(map, transformed.map), compiled }
}

/** Passes a project's sources through the provider after every plugin and cache, so that no counter is ever stored. */
export function instrumentProject(project: Project, provider: Provider, isOn: () => boolean): void {
  const results = new WeakMap<Transformed, Promise<Transformed>>()
  transformStateOf(project.vite).instrument ??= (id, transformed, environment) => {
    if (!isOn() || provider.requiresTransform?.(id) === false) return undefined
    if (!results.has(transformed))
      results.set(transformed, apply(provider, id, transformed, `${project.hash}-${environment}`))
    return results.get(transformed)
  }
}
