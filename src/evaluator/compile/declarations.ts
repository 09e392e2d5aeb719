import type {
  ExportDefaultDeclaration,
  ExportNamedDeclaration,
  Identifier,
  ImportDeclaration,
  Literal,
  Program,
} from 'acorn'
import type { ExportEntry, ImportEntry } from '../../model/module-code.js'
import type { Rewriter } from './rewriter.js'
import { boundIdentifiers } from './scope.js'

export const DEFAULT_VARIABLE = '__vi_default__'

/** What an imported name stands for: an export of an import, or with `null` its namespace. */
export interface ImportBinding {
  index: number
  imported: string | null
}

const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`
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
  readonly closings: { at: number; text: string }[] = []
  readonly #indexes = new Map<string, number>()

  constructor(
    program: Program,
    private readonly source: string,
    private readonly text: Rewriter,
  ) {
    // Imports keep their order among re-exports, and must be known before an `export { name }` above them.
    for (const node of program.body) {
      if (node.type === 'ImportDeclaration') this.#readImport(node)
      else if ('source' in node && node.source) this.#importIndex(node.source, node.start)
    }
    for (const node of program.body) {
      if (node.type === 'ExportNamedDeclaration') this.#readNamed(node)
      else if (node.type === 'ExportDefaultDeclaration') this.#readDefault(node)
      else if (node.type === 'ExportAllDeclaration') {
        const index = this.#importIndex(node.source, node.start)
        if (node.exported) this.exports.push([nameOf(node.exported), index, this.#use(index, null)])
        else this.stars.push(index)
        text.replace(node.start, node.end, ';')
      }
    }
  }

  #importIndex(source: Literal, offset: number): number {
    const specifier = String(source.value)
    if (!this.#indexes.has(specifier))
      this.#indexes.set(specifier, this.imports.push({ specifier, names: [], whole: false, offset }) - 1)
    return this.#indexes.get(specifier)!
  }

  #use(index: number, imported: string | null): string | null {
    if (imported === null) this.imports[index].whole = true
    else this.imports[index].names.push(imported)
    return imported
  }

  #readImport(node: ImportDeclaration): void {
    const index = this.#importIndex(node.source, node.start)
    for (const specifier of node.specifiers) {
      this.bindings.set(specifier.local.name, { index, imported: this.#use(index, importedName(specifier)) })
    }
    this.text.replace(node.start, node.end, ';')
  }

  #readNamed(node: ExportNamedDeclaration): void {
    const { declaration } = node
    if (declaration) {
      const declared =
        declaration.type === 'VariableDeclaration'
          ? declaration.declarations.flatMap(({ id }) => boundIdentifiers(id))
          : [declaration.id]
      for (const { name } of declared) this.#exportLocal(name, name)
      return this.text.replace(node.start, declaration.start, ';')
    }
    for (const specifier of node.specifiers) {
      const [name, local] = [nameOf(specifier.exported), nameOf(specifier.local)]
      if (!node.source) {
        this.#exportLocal(name, local)
        continue
      }
      const index = this.#importIndex(node.source, node.start)
      this.exports.push([name, index, this.#use(index, local)])
    }
    this.text.replace(node.start, node.end, ';')
  }

  #readDefault(node: ExportDefaultDeclaration): void {
    const { declaration } = node
    const keywordsEnd = this.#endOf(EXPORT_DEFAULT, node.start)
    if (declaration.type === 'FunctionDeclaration' || (declaration.type === 'ClassDeclaration' && declaration.id)) {
      this.text.replace(node.start, keywordsEnd, ';')
      if (!declaration.id) this.text.insert(this.#endOf(FUNCTION_KEYWORDS, declaration.start), ` ${DEFAULT_VARIABLE}`)
      this.namesDefault = !declaration.id
      return this.#exportLocal('default', declaration.id?.name ?? DEFAULT_VARIABLE)
    }
    // As the value of a property, a function or class without a name is called "default".
    const anonymous =
      /^(?:ArrowFunction|Function|Class)/.test(declaration.type) && !('id' in declaration && declaration.id)
    this.text.replace(node.start, keywordsEnd, `;const ${DEFAULT_VARIABLE} =${anonymous ? '{default:' : ''}`)
    if (anonymous)
      this.closings.push({ at: this.source[node.end - 1] === ';' ? node.end - 1 : node.end, text: '}.default;' })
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
    pattern.test(this.source)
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
