import type { Input } from '../../model/inputs.js'
import { isSourceId, UNRESOLVED } from '../../model/module-code.js'
import type { Resolution } from '../resolver.js'
import type { SourceEntry } from '../source-entry.js'
import type { SourceGraph } from '../source-graph.js'
import type { InputIndex } from './input-index.js'
import { TSCONFIGS } from './record-source.js'
import { findRequests } from './requests.js'
import { fileOf, inputsOfResolution, opaque } from './targets.js'

/** Records what files may reach without running them. It does not look inside installed packages. */
export async function analyse(graph: SourceGraph, roots: ReadonlySet<string>, index: InputIndex): Promise<void> {
  const seen = new Set<string>()
  const visit = async (target: string): Promise<void> => {
    const id = isSourceId(target) ? target : fileOf(target)
    if (!id || seen.has(id) || id.endsWith('.node') || (id.includes('/node_modules/') && !roots.has(id))) return
    seen.add(id)
    const entry = await graph.load(id)
    const requested = await inputsWhileRunning(graph, entry).catch((error: Error) => [opaque(error.message)])
    index.record({ scope: `analysis ${graph.name}`, id, inputs: () => requested })
    const inputs = [...index.inputsOf(graph.name, id), ...requested]
    const ids = inputs.flatMap(input => (input.kind === 'work' ? input.id : []))
    await Promise.all(ids.filter(one => !one.startsWith(`${TSCONFIGS}:`)).map(visit))
  }
  await Promise.all([...roots].map(visit))
}

async function inputsWhileRunning({ resolver }: SourceGraph, { module, made }: SourceEntry): Promise<Input[]> {
  if ('error' in module) return []
  const { required, mocked, isComputed } = findRequests(made!.transformed.code)
  const resolveAll = (specifiers: string[], how: 'resolve' | 'resolveRequired'): Promise<Resolution[]> =>
    Promise.all(specifiers.map(specifier => resolver[how](specifier, module.id)))
  const imports = await resolveAll(module.compiled.dynamic, 'resolve')
  const requires = await resolveAll(required, 'resolveRequired')
  const mocks = await Promise.all(mocked.map(specifier => resolver.locateMock(specifier, module.id)))
  const inputs = [...imports, ...requires, ...mocks].flatMap(inputsOfResolution)
  for (const { manualMock } of mocks) if (manualMock) inputs.push({ kind: 'work', id: manualMock })
  const lost = imports.find(({ id }) => id.startsWith(UNRESOLVED))
  if (lost) inputs.push(opaque(`it imports ${lost.id}`))
  if (isComputed) inputs.push(opaque('it works out the name of a module while it runs'))
  return inputs
}
