import type { ModuleDefinition, ModuleSource } from '../module-source.js'
import type { ExportTable } from './export-table.js'
import { Linker } from './linker.js'
import { PackageRecord } from './package-record.js'

/** A module of a barrel's graph. */
interface Member {
  id: string
  /** Its place in the order in which the whole graph would be evaluated. */
  rank: number
  /** What to load for it: itself, or the module by which the whole graph enters a cycle above it. */
  entry: Member
  parent: Member | undefined
  isCycleHead: boolean
  /** It is `undefined` for what is no ES package. */
  module: Pick<PackageRecord, 'definition' | 'targets' | 'table'> | undefined
}

/** Where one of a barrel's exports comes from. */
export interface Origin {
  id: string
  name: string
}

function createMember(id: string, record: unknown, parent: Member | undefined): Member {
  const module =
    record instanceof PackageRecord
      ? { definition: record.definition, targets: record.targets, table: record.table }
      : undefined
  const member = { id, rank: -1, parent, isCycleHead: false, module } as Member
  return Object.assign(member, { entry: member })
}

/** The members by id, each after its parent. */
function walk(root: PackageRecord): Map<string, Member> {
  const first = createMember(root.definition.id, root, undefined)
  const members = new Map([[first.id, first]])
  const stack: { member: Member; record: unknown; next: number }[] = [{ member: first, record: root, next: 0 }]
  for (let rank = 0; stack.length > 0;) {
    const top = stack.at(-1)!
    const id = top.member.module?.targets[top.next++]
    if (id === undefined) stack.pop()!.member.rank = rank++
    else if (members.has(id)) members.get(id)!.isCycleHead ||= members.get(id)!.rank < 0
    else {
      const record = (top.record as PackageRecord).linked[top.next - 1]
      members.set(id, createMember(id, record, top.member))
      stack.push({ member: members.get(id)!, record, next: 0 })
    }
  }
  for (const member of members.values()) if (member.parent?.entry.isCycleHead) member.entry = member.parent.entry
  return members
}

/**
 * The graph behind a package's module that passes on many exports. A member that is inert, by its package's word and by
 * its looks, need not run until one of its exports is asked for. All others run, in their usual order.
 */
export class Barrel {
  readonly #byTable = new Map<ExportTable, Member>()
  readonly #always = new Set<Member>()

  private constructor(
    private readonly root: Member,
    private readonly members: Map<string, Member>,
    source: ModuleSource,
  ) {
    for (const member of members.values()) {
      const { module } = member
      if (module) this.#byTable.set(module.table, member)
      const isInert = module?.definition.compiled.looksInert && source.claimsNoEffects!(module.definition.file)
      if (!isInert || member.isCycleHead) this.#always.add(member.entry)
    }
  }

  /** It is `undefined` if the graph has to be loaded whole, which also reports what is wrong with it. */
  static of(root: ModuleDefinition, source: ModuleSource): Barrel | undefined {
    const nothing = (): undefined => undefined
    let records: PackageRecord[]
    try {
      records = new Linker(source, nothing, nothing).link(root)
    } catch {
      return undefined
    }
    const isPlain = ({ definition, table }: PackageRecord): boolean =>
      !definition.compiled.topLevelAwait && !table.imports.includes(undefined)
    if (!records.every(isPlain) || records[0].table.resolve('default') !== 'missing') return undefined
    const members = walk(records[0])
    const first = members.get(root.id)!
    return first.isCycleHead ? undefined : new Barrel(first, members, source)
  }

  /** Whether each of its ES modules, and each of their imports, is still what it was. */
  isCurrent(source: ModuleSource): boolean {
    for (const { id, module } of this.members.values()) {
      if (!module) continue
      if (source.peek!(id) !== module.definition) return false
      if (module.targets.some((target, index) => module.definition.target(index) !== target)) return false
    }
    return true
  }

  /** It is `undefined` for a name that is no variable of another ES module. */
  originOf(name: string): Origin | undefined {
    const binding = this.root.module!.table.resolve(name)
    const member = typeof binding === 'object' ? this.#byTable.get(binding.table) : undefined
    if (typeof binding !== 'object' || !member || member === this.root) return undefined
    const { exports } = member.module!.definition.compiled
    const own = exports.find(entry => entry.length === 2 && entry[1] === binding.slot)
    return own && { id: member.id, name: own[0] }
  }

  /** The ids to load, in order, for these exports. The first time, that includes what has to run in any case. */
  stepsFor(origins: Origin[], isFirst: boolean): string[] {
    const wanted = origins.map(({ id }) => this.members.get(id)!.entry)
    return [...new Set([...(isFirst ? this.#always : []), ...wanted])]
      .sort((a, b) => a.rank - b.rank)
      .map(({ id }) => id)
  }
}
