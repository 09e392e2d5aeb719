import {
  type AriaNode,
  type AriaTemplateNode,
  generateAriaTree,
  matchAriaTree,
  parseAriaTemplate,
  renderAriaTemplate,
  renderAriaTree,
} from 'ivya/aria'
import type { DomainSnapshotAdapter } from '../../expect/snapshot/types.js'
import type { MatchersObject } from '../../expect/types/matcher.js'
import { Snapshots } from '../../harness/public-api.js'
import { elementOf } from './verdict.js'

/** The accessibility tree as a snapshot language. A stored tree may leave parts out, and may hold patterns. */
export const ariaDomain: DomainSnapshotAdapter<AriaNode, AriaTemplateNode> = {
  name: 'aria',
  capture: subject => generateAriaTree(elementOf(subject, 'toMatchAriaSnapshot')),
  render: renderAriaTree,
  parseExpected: parseAriaTemplate,
  match: (tree, template) => ({ ...matchAriaTree(tree, template), expected: renderAriaTemplate(template) }),
}

export const ariaMatchers: MatchersObject = {
  toMatchAriaSnapshot(subject: unknown) {
    return Snapshots.toMatchDomainSnapshot.call(this, ariaDomain as DomainSnapshotAdapter, subject)
  },
  toMatchAriaInlineSnapshot(subject: unknown, snapshot?: string) {
    return Snapshots.toMatchDomainInlineSnapshot.call(this, ariaDomain as DomainSnapshotAdapter, subject, snapshot)
  },
}
