/** An element in the accessibility tree. */
export interface AriaNode {
  /** Its role. */
  role: string
  /** Its accessible name. */
  name: string
  /** Its elements and texts. */
  children: (AriaNode | string)[]
}

/** A parsed aria snapshot, or a part of one. */
export interface AriaTemplateNode {
  /** Whether it stands for an element or a text. */
  kind: 'role' | 'text'
}

/** The steps of an aria snapshot. */
export interface AriaUtils {
  /** Gives the accessibility tree of an element. */
  generateAriaTree(element: Element): AriaNode
  /** Prints a tree as a snapshot. */
  renderAriaTree(tree: AriaNode): string
  /** Reads a snapshot, which may leave parts out and hold patterns. */
  parseAriaTemplate(text: string): AriaTemplateNode
  /** Prints such a template. */
  renderAriaTemplate(template: AriaTemplateNode): string
  /** Compares the two. `resolved` is the tree in the template's terms. */
  matchAriaTree(tree: AriaNode, template: AriaTemplateNode): { pass: boolean; resolved: string }
}
