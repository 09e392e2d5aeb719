import type {
  ExportAllDeclaration,
  ExportDefaultDeclaration,
  ExportNamedDeclaration,
  Identifier,
  ImportDeclaration,
  Literal,
} from 'acorn'
import type { ExportEntry, ImportEntry } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import type { ParsedModule } from './parse.js'
import type { Rewriter } from './rewriter.js'
import { boundIdentifiers } from './scope.js'

export const DEFAULT_VARIABLE = '__vi_default__'

/** What an imported name stands for: an export of an import, or with `null` its namespace. */
export interface ImportBinding {
  index: number
  imported: string | null
}

const GAP = String.raw`(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//.*(?!.))*`
const EXPORT_DEFAULT = new RegExp(`export${GAP}default`, 'y')
const FUNCTION_KEYWORDS = new RegExp(`(?:async${GAP})?function(?:${GAP}\\*)?`, 'y')

/** Reads a module's import and export declarations, and takes their syntax out of its text. */
export class Declarations {
  readonly imports: ImportEntry[] = []
  readonly bindings: Map<string, ImportBinding> = new Map()
  readonly exports: ExportEntry[] = []
  readonly stars: number[] = []
  /** The slot of each exported variable. */
  readonly slots: Map<string, number> = new Map()
  /** Whether the default export is a function declaration that had no name. */
  namesDefault = false
  /** Text that ends a declaration. It is inserted last, after whatever closes the expressions inside. */
  readonly closings: Map<number, string> = new Map()
  readonly #indexes = new Map<string, number>()

  constructor(
    private readonly parsed: ParsedModule,
    private readonly text: Rewriter,
  ) {
    const { program } = parsed
    // Imports keep their order among re-exports, and must be known before an `export { name }` above them.
    for (const node of program.body) {
      if (node.type === 'ImportDeclaration') this.#readImport(node)
      else if ('source' in node && node.source) this.#importIndex(node)
    }
    for (const node of program.body) {
      if (node.type === 'ExportNamedDeclaration') this.#readNamed(node)
      else if (node.type === 'ExportDefaultDeclaration') this.#readDefault(node)
      else if (node.type === 'ExportAllDeclaration') {
        const index = this.#importIndex(node)
        if (node.exported) this.exports.push([nameOf(node.exported), index, this.#use(index, null)])
        else this.stars.push(index)
        text.replaceDeclaration(node.start, node.end, ';')
      }
    }
  }

  #importIndex({
    source,
    start,
    attributes,
  }: ImportDeclaration | ExportNamedDeclaration | ExportAllDeclaration): number {
    const specifier = String(source!.value)
    return remember(this.#indexes, specifier, () => {
      const entry: ImportEntry = { specifier, names: [], whole: false, offset: start }
      if (attributes.length > 0)
        entry.attributes = Object.fromEntries(attributes.map(({ key, value }) => [nameOf(key), nameOf(value)]))
      if (this.parsed.assertedEnds.has(source!.end)) entry.asserts = true
      return this.imports.push(entry) - 1
    })
  }

  #use(index: number, imported: string | null): string | null {
    if (imported === null) this.imports[index].whole = true
    else this.imports[index].names.push(imported)
    return imported
  }

  #readImport(node: ImportDeclaration): void {
    const index = this.#importIndex(node)
    for (const specifier of node.specifiers) {
      this.bindings.set(specifier.local.name, { index, imported: this.#use(index, importedName(specifier)) })
    }
    this.text.replaceDeclaration(node.start, node.end, ';')
  }

  #readNamed(node: ExportNamedDeclaration): void {
    const { declaration } = node
    if (declaration) {
      const declared =
        declaration.type === 'VariableDeclaration'
          ? declaration.declarations.flatMap(({ id }) => boundIdentifiers(id))
          : [declaration.id]
      for (const { name } of declared) this.#exportLocal(name, name)
      return this.text.replaceDeclaration(node.start, declaration.start, ';')
    }
    for (const specifier of node.specifiers) {
      const [name, local] = [nameOf(specifier.exported), nameOf(specifier.local)]
      if (!node.source) {
        this.#exportLocal(name, local)
        continue
      }
      const index = this.#importIndex(node)
      this.exports.push([name, index, this.#use(index, local)])
    }
    this.text.replaceDeclaration(node.start, node.end, ';')
  }

  #readDefault(node: ExportDefaultDeclaration): void {
    const { declaration } = node
    const keywordsEnd = this.#endOf(EXPORT_DEFAULT, node.start)
    if (declaration.type === 'FunctionDeclaration' || (declaration.type === 'ClassDeclaration' && declaration.id)) {
      this.text.replaceDeclaration(node.start, keywordsEnd, ';')
      if (!declaration.id) this.text.insert(this.#endOf(FUNCTION_KEYWORDS, declaration.start), ` ${DEFAULT_VARIABLE}`)
      this.namesDefault = !declaration.id
      return this.#exportLocal('default', declaration.id?.name ?? DEFAULT_VARIABLE)
    }
    // As the value of a property, a function or class without a name is called "default".
    const anonymous =
      /^(?:ArrowFunction|Function|Class)/.test(declaration.type) && !('id' in declaration && declaration.id)
    this.text.replaceDeclaration(node.start, keywordsEnd, `;const ${DEFAULT_VARIABLE} =${anonymous ? '{default:' : ''}`)
    if (anonymous) this.closings.set(this.text.input[node.end - 1] === ';' ? node.end - 1 : node.end, '}.default;')
    this.#exportLocal('default', DEFAULT_VARIABLE)
  }

  #exportLocal(name: string, local: string): void {
    const binding = this.bindings.get(local)
    if (binding) return void this.exports.push([name, binding.index, binding.imported])
    if (!this.slots.has(local)) this.slots.set(local, this.slots.size)
    this.exports.push([name, this.slots.get(local)!])
  }

  #endOf(pattern: RegExp, start: number): number {
    pattern.lastIndex = start
    pattern.test(this.text.input)
    return pattern.lastIndex
  }
}

function importedName(specifier: ImportDeclaration['specifiers'][number]): string | null {
  if (specifier.type === 'ImportNamespaceSpecifier') return null
  return specifier.type === 'ImportDefaultSpecifier' ? 'default' : nameOf(specifier.imported)
}

function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value)
}
