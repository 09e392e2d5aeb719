import type {
  AnyNode,
  CallExpression,
  Function as FunctionNode,
  Identifier,
  ImportExpression,
  MetaProperty,
  Pattern,
  Program,
} from 'acorn'
import { boundIdentifiers, Scope } from './scope.js'

/** A use of a name that belongs to the module or to the global object. */
export interface Reference {
  node: Identifier
  parent: AnyNode
  scope: Scope
}

/** An assignment, update or loop inside a function. Those outside are over once the module has run. */
export interface Write {
  node: AnyNode
  names: string[]
  scope: Scope
}

/** A call of a method of `vi`, and the nodes around it, nearest last. */
export interface ViCall {
  node: CallExpression
  object: string
  method: string
  ancestors: AnyNode[]
}

/** Walks a module once and notes every place that compiling has to change. */
export class Scan {
  readonly moduleScope: Scope = new Scope(undefined, true)
  readonly dynamicImports: ImportExpression[] = []
  readonly metas: MetaProperty[] = []
  readonly viCalls: ViCall[] = []
  /** Where a statement follows another, so that an opening bracket needs a semicolon before it. */
  readonly statementStarts: Set<number> = new Set()
  references: Reference[] = []
  writes: Write[] = []
  topLevelAwait = false
  readonly #ancestors: AnyNode[] = []
  #functionDepth = 0

  /** Only references to `names` are kept. `viNames` are those under which `vi` is known. */
  constructor(
    program: Program,
    private readonly names: Set<string>,
    private readonly viNames: Set<string>,
  ) {
    this.#visit(program, this.moduleScope)
    this.references = this.references.filter(({ node, scope }) => !scope.hides(node.name))
    this.writes = this.writes.map(write => ({ ...write, names: write.names.filter(name => !write.scope.hides(name)) }))
  }

  #visit(node: AnyNode | null | undefined, scope: Scope): void {
    if (!node || node.type === 'Literal') return
    if (node.type === 'Identifier') {
      if (this.names.has(node.name))
        this.references.push({ node, parent: this.#ancestors[this.#ancestors.length - 1], scope })
      return
    }
    this.#ancestors.push(node)
    this.#note(node, scope)
    this.#descend(node, scope)
    this.#ancestors.pop()
  }

  #note(node: AnyNode, scope: Scope): void {
    switch (node.type) {
      case 'ExpressionStatement':
        if (
          /^(?:Program|BlockStatement|StaticBlock|SwitchCase)$/.test(this.#ancestors[this.#ancestors.length - 2].type)
        )
          this.statementStarts.add(node.start)
        return
      case 'CallExpression':
        return this.#noteViCall(node)
      case 'ImportExpression':
        return void this.dynamicImports.push(node)
      case 'AwaitExpression':
        return this.#noteAwait(true)
      case 'VariableDeclaration':
        return this.#noteAwait(node.kind === 'await using')
      case 'AssignmentExpression':
        return this.#noteWrite(node, node.left, scope)
      case 'UpdateExpression':
        return this.#noteWrite(node, node.argument as Pattern, scope)
      case 'ForOfStatement':
      case 'ForInStatement':
        this.#noteAwait(node.type === 'ForOfStatement' && node.await)
        if (node.left.type !== 'VariableDeclaration') this.#noteWrite(node, node.left, scope)
    }
  }

  #descend(node: AnyNode, scope: Scope): void {
    switch (node.type) {
      case 'MemberExpression':
        this.#visit(node.object, scope)
        return node.computed ? this.#visit(node.property, scope) : undefined
      case 'Property':
      case 'MethodDefinition':
        if (node.computed) this.#visit(node.key, scope)
        return this.#visit(node.value, scope)
      case 'PropertyDefinition':
        if (node.computed) this.#visit(node.key, scope)
        return this.#later(() => this.#visit(node.value, scope))
      case 'FunctionDeclaration':
        if (node.id) this.#declare(node.id, scope, scope)
        return this.#visitFunction(node, scope)
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#visitFunction(node, scope)
      case 'ClassDeclaration':
      case 'ClassExpression': {
        const inner = new Scope(scope, false)
        if (node.id) this.#declare(node.id, node.type === 'ClassDeclaration' ? scope : inner, scope)
        this.#visit(node.superClass, inner)
        return this.#visit(node.body, inner)
      }
      case 'VariableDeclaration':
        for (const { id, init } of node.declarations) {
          this.#declare(id, node.kind === 'var' ? scope.forVars : scope, scope)
          this.#visit(init, scope)
        }
        return
      case 'CatchClause': {
        const inner = new Scope(scope, false)
        this.#declare(node.param ?? null, inner, inner)
        return this.#visit(node.body, inner)
      }
      case 'SwitchStatement': {
        this.#visit(node.discriminant, scope)
        const inner = new Scope(scope, false)
        for (const one of node.cases) this.#visit(one, inner)
        return
      }
      case 'BlockStatement':
      case 'StaticBlock':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.#visitChildren(node, new Scope(scope, node.type === 'StaticBlock'))
      case 'LabeledStatement':
        return this.#visit(node.body, scope)
      case 'ExportNamedDeclaration':
      case 'ExportDefaultDeclaration':
        return this.#visit(node.declaration as AnyNode | null, scope)
      case 'MetaProperty':
        return node.meta.name === 'import' ? void this.metas.push(node) : undefined
      case 'ImportDeclaration':
      case 'ExportAllDeclaration':
      case 'BreakStatement':
      case 'ContinueStatement':
      case 'TemplateElement':
        return
      default:
        return this.#visitChildren(node, scope)
    }
  }

  #visitChildren(node: AnyNode, scope: Scope): void {
    for (const child of Object.values(node)) {
      if (typeof child !== 'object' || !child) continue
      if (Array.isArray(child)) for (const one of child) this.#visit(one, scope)
      else this.#visit(child, scope)
    }
  }

  #visitFunction(node: FunctionNode, scope: Scope): void {
    const parameters = new Scope(scope, true)
    this.#later(() => {
      if (node.type === 'FunctionExpression' && node.id) this.#declare(node.id, parameters, parameters)
      for (const parameter of node.params) this.#declare(parameter, parameters, parameters)
      this.#visit(node.body, new Scope(parameters, true))
    })
  }

  #later(visit: () => void): void {
    this.#functionDepth++
    visit()
    this.#functionDepth--
  }

  /** Declares a pattern's names in `owner`, and visits its defaults and computed keys in `scope`. */
  #declare(pattern: Pattern | null, owner: Scope, scope: Scope): void {
    switch (pattern?.type) {
      case 'Identifier':
        return this.names.has(pattern.name) ? owner.declare(pattern.name) : undefined
      case 'ObjectPattern':
        for (const property of pattern.properties) {
          if (property.type === 'Property' && property.computed) this.#visit(property.key, scope)
          this.#declare(property.type === 'Property' ? property.value : property, owner, scope)
        }
        return
      case 'ArrayPattern':
        for (const element of pattern.elements) this.#declare(element, owner, scope)
        return
      case 'RestElement':
        return this.#declare(pattern.argument, owner, scope)
      case 'AssignmentPattern':
        this.#declare(pattern.left, owner, scope)
        return this.#visit(pattern.right, scope)
    }
  }

  #noteAwait(awaits: boolean): void {
    if (awaits && this.#functionDepth === 0) this.topLevelAwait = true
  }

  #noteWrite(node: AnyNode, target: Pattern, scope: Scope): void {
    if (this.#functionDepth === 0 || target.type === 'MemberExpression') return
    const names = boundIdentifiers(target)
      .map(({ name }) => name)
      .filter(name => this.names.has(name))
    if (names.length > 0) this.writes.push({ node, names, scope })
  }

  #noteViCall(node: CallExpression): void {
    const { callee } = node
    if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') return
    if (callee.object.type !== 'Identifier' || !this.viNames.has(callee.object.name)) return
    this.viCalls.push({
      node,
      object: callee.object.name,
      method: callee.property.name,
      ancestors: this.#ancestors.slice(0, -1),
    })
  }
}
