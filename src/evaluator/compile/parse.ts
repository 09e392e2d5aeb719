import { type Expression, type Options, Parser, type Program, type TokenType, tokTypes } from 'acorn'

/** A module's syntax tree, and what the tree does not tell. */
export interface ParsedModule {
  program: Program
  /** Where a statement ends without a semicolon. */
  openEnds: Set<number>
  /** Where the specifiers end that `assert`, the former word for `with`, follows. */
  assertedEnds: Set<number>
}

type ScopeNames = Record<'var' | 'lexical' | 'functions', string[]>

/** The members that acorn leaves for its plugins to override. */
interface PluginParser {
  type: TokenType
  lastTokEnd: number
  parse(): Program
  currentScope(): ScopeNames
  currentVarScope(): ScopeNames
  isContextual(word: string): boolean
  canInsertSemicolon(): boolean
  declareName(name: string, kind: number, position: number): void
  parseWithClause(): unknown
  parseExprOp(left: Expression, start: number, ...rest: unknown[]): Expression
}

const LONGEST_SEARCHED = 64

/** Acorn searches a scope's list of names at each declaration, which is quadratic in a large module. */
class IndexedNames extends Array<string> {
  readonly #indexes = new Map<string, number>()

  override push(name: string): number {
    if (!this.#indexes.has(name)) this.#indexes.set(name, this.length)
    return super.push(name)
  }

  override indexOf(name: string): number {
    return this.#indexes.get(name) ?? -1
  }
}

function indexLongLists(scope: ScopeNames): void {
  for (const kind of ['var', 'lexical', 'functions'] as const) {
    if (scope[kind].length <= LONGEST_SEARCHED || scope[kind] instanceof IndexedNames) continue
    const indexed = new IndexedNames()
    for (const name of scope[kind]) indexed.push(name)
    scope[kind] = indexed
  }
}

class ModuleParser extends (Parser as unknown as new (options: Options, input: string) => PluginParser) {
  readonly assertedEnds = new Set<number>()
  /** Where the innermost row of binary operators that is being read starts. */
  #rowStart = -1

  override declareName(name: string, kind: number, position: number): void {
    super.declareName(name, kind, position)
    indexLongLists(this.currentScope())
    indexLongLists(this.currentVarScope())
  }

  override parseWithClause(): unknown {
    if (this.isContextual('assert') && !this.canInsertSemicolon()) {
      this.assertedEnds.add(this.lastTokEnd)
      this.type = tokTypes._with
    }
    return super.parseWithClause()
  }

  // Acorn calls itself once more for each operator in a row, and a long row would overflow the stack.
  override parseExprOp(first: Expression, start: number, ...rest: unknown[]): Expression {
    if (start === this.#rowStart) return first
    const outerStart = this.#rowStart
    this.#rowStart = start
    let [row, longer] = [first, first]
    do {
      row = longer
      longer = super.parseExprOp(row, start, ...rest)
    } while (longer !== row)
    this.#rowStart = outerStart
    return row
  }
}

/** Parses an ES module. A syntax error names its place in `file`. */
export function parseModule(source: string, file: string, allowsReturn: boolean): ParsedModule {
  const openEnds = new Set<number>()
  const options: Options = {
    ecmaVersion: 'latest',
    sourceType: 'module',
    allowReturnOutsideFunction: allowsReturn,
    onInsertedSemicolon: end => void openEnds.add(end),
  }
  try {
    const parser = new ModuleParser(options, source)
    return { program: parser.parse(), openEnds, assertedEnds: parser.assertedEnds }
  } catch (cause) {
    const { message, loc } = cause as SyntaxError & { loc?: { line: number; column: number } }
    if (!loc) throw cause
    const place = `${file}:${loc.line}:${loc.column + 1}`
    const error = new SyntaxError(`${message.replace(/ \(\d+:\d+\)$/, '')} at ${place}`)
    error.stack = `SyntaxError: ${error.message}\n    at ${place}`
    throw error
  }
}
