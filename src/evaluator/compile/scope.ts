import type { Identifier, Pattern } from 'acorn'

/** A lexical scope. It remembers only the names that could hide a binding of the module. */
export class Scope {
  #names: Set<string> | undefined

  constructor(
    readonly parent: Scope | undefined,
    private readonly holdsVars: boolean,
  ) {}

  /** The scope that a `var` here belongs to. */
  get forVars(): Scope {
    return this.holdsVars || !this.parent ? this : this.parent.forVars
  }

  declare(name: string): void {
    ;(this.#names ??= new Set()).add(name)
  }

  /** Whether the name means something of a function or block, and not of the module. */
  hides(name: string): boolean {
    return !!this.parent && (!!this.#names?.has(name) || this.parent.hides(name))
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
