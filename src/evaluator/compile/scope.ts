import type { Identifier, Pattern } from 'acorn'

/** A lexical scope. It remembers only the names that could hide a binding of the module. */
export class Scope {
  /** The scope that a `var` here belongs to. */
  readonly forVars: Scope
  /** Whether its code may run after the module has. */
  readonly runsLater: boolean
  #names: Set<string> | undefined

  constructor(
    readonly parent: Scope | undefined,
    kind: 'block' | 'vars' | 'function',
  ) {
    this.forVars = kind === 'block' ? parent!.forVars : this
    this.runsLater = kind === 'function' || !!parent?.runsLater
  }

  declare(name: string): void {
    ;(this.#names ??= new Set()).add(name)
  }

  /** Whether the name means something of a function or block, and not of the module. */
  hides(name: string): boolean {
    return !!this.parent && (this.declares(name) || this.parent.hides(name))
  }

  declares(name: string): boolean {
    return !!this.#names?.has(name)
  }
}

/** The variables that a pattern declares or assigns to. */
export function boundIdentifiers(pattern: Pattern | null, found: Identifier[] = []): Identifier[] {
  switch (pattern?.type) {
    case 'Identifier':
      found.push(pattern)
      break
    case 'ObjectPattern':
      for (const property of pattern.properties)
        boundIdentifiers(property.type === 'RestElement' ? property : property.value, found)
      break
    case 'ArrayPattern':
      for (const element of pattern.elements) boundIdentifiers(element, found)
      break
    case 'RestElement':
      return boundIdentifiers(pattern.argument, found)
    case 'AssignmentPattern':
      return boundIdentifiers(pattern.left, found)
  }
  return found
}
