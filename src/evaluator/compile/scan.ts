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

/** A node, and where it stands. */
export interface Place<Node extends AnyNode = AnyNode> {
  node: Node
  scope: Scope
  parent: Place | undefined
}

/** A use of a name that belongs to the module or to the global object. */
export type Reference = Place<Identifier> & { parent: Place }

/** An assignment, update or loop inside a function. Those outside are over once the module has run. */
export interface Write {
  node: AnyNode
  names: string[]
  scope: Scope
}

/** A call of a method of `vi`, and the nodes around it, nearest first. */
export interface ViCall {
  node: CallExpression
  object: string
  method: string
  ancestors: AnyNode[]
}

const LISTS_STATEMENTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase'])

/** Walks a module once, without recursion, and notes every place that compiling has to change. */
export class Scan {
  readonly moduleScope: Scope = new Scope(undefined, 'vars')
  readonly dynamicImports: ImportExpression[] = []
  readonly metas: MetaProperty[] = []
  readonly viCalls: ViCall[] = []
  /** Where a statement follows another, so that an opening bracket needs a semicolon before it. */
  readonly statementStarts: Set<number> = new Set()
  /** Where `!--` starts. After `<`, that opens a comment in a script, but not in a module. */
  readonly negatedDecrements: number[] = []
  references: Reference[] = []
  writes: Write[] = []
  topLevelAwait = false
  #current: Place | undefined
  /** The children of the current node, in the order of the text. */
  readonly #children: Place[] = []

  /** Only references to `names` are kept. `viNames` are those under which `vi` is known. */
  constructor(
    program: Program,
    private readonly names: Set<string>,
    private readonly viNames: Set<string>,
  ) {
    const pending: Place[] = [{ node: program, scope: this.moduleScope, parent: undefined }]
    while ((this.#current = pending.pop())) {
      this.#note(this.#current)
      this.#descend(this.#current.node, this.#current.scope)
      while (this.#children.length > 0) pending.push(this.#children.pop()!)
    }
    this.references = this.references.filter(({ node, scope }) => !scope.hides(node.name))
    this.writes = this.writes.map(write => ({ ...write, names: write.names.filter(name => !write.scope.hides(name)) }))
  }

  #visit(node: AnyNode | null | undefined, scope: Scope): void {
    if (!node || node.type === 'Literal') return
    if (node.type !== 'Identifier') this.#children.push({ node, scope, parent: this.#current })
    else if (this.names.has(node.name)) this.references.push({ node, scope, parent: this.#current! })
  }

  #note({ node, scope, parent }: Place): void {
    switch (node.type) {
      case 'ExpressionStatement':
        if (LISTS_STATEMENTS.has(parent!.node.type)) this.statementStarts.add(node.start)
        return
      case 'CallExpression':
        return this.#noteViCall(node, parent)
      case 'ImportExpression':
        return void this.dynamicImports.push(node)
      case 'AwaitExpression':
        return this.#noteAwait(true, scope)
      case 'VariableDeclaration':
        return this.#noteAwait(node.kind === 'await using', scope)
      case 'AssignmentExpression':
        return this.#noteWrite(node, node.left, scope)
      case 'UpdateExpression':
        if (node.prefix && parent!.node.type === 'UnaryExpression') this.negatedDecrements.push(parent!.node.start)
        return this.#noteWrite(node, node.argument as Pattern, scope)
      case 'ForOfStatement':
      case 'ForInStatement':
        this.#noteAwait(node.type === 'ForOfStatement' && node.await, scope)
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
        return this.#visit(node.value, new Scope(scope, 'function'))
      case 'FunctionDeclaration':
        if (node.id) this.#declare(node.id, scope, scope)
        return this.#visitFunction(node, scope)
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
        return this.#visitFunction(node, scope)
      case 'ClassDeclaration':
      case 'ClassExpression': {
        // Inside a class, its name is a constant of its own, whatever is later assigned to the outer one.
        const inner = new Scope(scope, 'block')
        if (node.id) this.#declare(node.id, inner, scope)
        if (node.id && node.type === 'ClassDeclaration') this.#declare(node.id, scope, scope)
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
        const inner = new Scope(scope, 'block')
        this.#declare(node.param ?? null, inner, inner)
        return this.#visit(node.body, inner)
      }
      case 'SwitchStatement': {
        this.#visit(node.discriminant, scope)
        const inner = new Scope(scope, 'block')
        for (const one of node.cases) this.#visit(one, inner)
        return
      }
      case 'BlockStatement':
      case 'StaticBlock':
      case 'ForStatement':
      case 'ForInStatement':
      case 'ForOfStatement':
        return this.#visitChildren(node, new Scope(scope, node.type === 'StaticBlock' ? 'vars' : 'block'))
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
    const parameters = new Scope(scope, 'function')
    if (node.type !== 'ArrowFunctionExpression') parameters.declare('arguments')
    if (node.type === 'FunctionExpression' && node.id) this.#declare(node.id, parameters, parameters)
    for (const parameter of node.params) this.#declare(parameter, parameters, parameters)
    this.#visit(node.body, new Scope(parameters, 'vars'))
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

  #noteAwait(awaits: boolean, scope: Scope): void {
    if (awaits && !scope.runsLater) this.topLevelAwait = true
  }

  #noteWrite(node: AnyNode, target: Pattern, scope: Scope): void {
    if (!scope.runsLater || target.type === 'MemberExpression') return
    const written = boundIdentifiers(target).map(({ name }) => name)
    const names = written.filter(name => this.names.has(name))
    if (names.length > 0) this.writes.push({ node, names, scope })
  }

  #noteViCall(node: CallExpression, parent: Place | undefined): void {
    const { callee } = node
    if (callee.type !== 'MemberExpression' || callee.computed || callee.property.type !== 'Identifier') return
    if (callee.object.type !== 'Identifier' || !this.viNames.has(callee.object.name)) return
    const ancestors: AnyNode[] = []
    for (let place = parent; place; place = place.parent) ancestors.push(place.node)
    this.viCalls.push({ node, object: callee.object.name, method: callee.property.name, ancestors })
  }
}
