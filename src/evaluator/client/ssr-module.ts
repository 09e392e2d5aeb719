import { runInThisContext } from 'node:vm'
import type { Namespace } from '../../model/basic-types.js'
import type { CompiledModule } from '../../model/module-code.js'
import type { ModuleContext, ModuleDefinition } from '../module-source.js'
import { defineGetter, defineLink } from '../namespace.js'

// Vite's form asks for its imports as it runs, and defines its own exports.
const NOTHING_STATIC: CompiledModule = {
  code: '',
  anchors: '',
  imports: [],
  exports: [],
  stars: [],
  reassigned: [],
  mocked: [],
  dynamic: [],
  topLevelAwait: true,
  usesCommonJs: true,
  usesEval: false,
}

export interface SsrModule {
  id: string
  file: string
  code: string
  /** May add to the variables that the code sees. */
  prepare: (variables: Record<string, unknown>) => Record<string, unknown>
  onStart: (exports: Namespace, startOffset: number) => void
  onEnd: (error?: { thrown: unknown }) => void
}

function ignore(): void {}

/** Lets the evaluator run a module that Vite's SSR transform has already compiled. */
export function defineSsrModule({ id, file, code, prepare, onStart, onEnd }: SsrModule): ModuleDefinition {
  async function* run(context: ModuleContext, ...commonJs: unknown[]): AsyncGenerator<void> {
    const [require, module, exports, __filename, __dirname] = commonJs
    context.link(ignore, ignore)
    yield
    const variables = prepare({ ...viteVariables(context), require, module, exports, __filename, __dirname })
    const wrapper = `'use strict';async (${Object.keys(variables).join()})=>{{`
    onStart(context.exports, wrapper.length)
    try {
      const script = `${wrapper}${code.replace(/^#!/, '//')}\n}}`
      const evaluate = runInThisContext(script, { filename: file, columnOffset: -wrapper.length })
      await evaluate(...Object.values(variables))
      onEnd()
    } catch (thrown) {
      onEnd({ thrown })
      throw thrown
    }
  }
  return { id, file, rules: 'source', compiled: NOTHING_STATIC, run, target: () => id, locate: () => `${file}:1:1` }
}

function viteVariables({ exports, meta, import: load }: ModuleContext): Record<string, unknown> {
  return {
    __vite_ssr_import__: load,
    __vite_ssr_dynamic_import__: load,
    __vite_ssr_exports__: exports,
    __vite_ssr_import_meta__: meta,
    __vite_ssr_exportName__: (name: string, getter: () => unknown) => defineGetter(exports, name, getter),
    __vite_ssr_exportAll__(source: Namespace): void {
      for (const name of Object.keys(source))
        if (name !== 'default' && name !== '__esModule' && !(name in exports)) defineLink(exports, name, source, name)
    },
  }
}
