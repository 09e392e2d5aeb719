import { escapeRegExp } from './escape-regexp.js'
import { TuttiError } from './error.js'
import type { TestTagDefinition } from './serialized-config.js'

/** Tells whether a test with these tags is selected. */
export type TagsFilter = (tags: string[]) => boolean

const TOKEN = /&&|\|\||[!()&|]|[^\s!()&|]+/g
const OPERATORS = new Map([
  ['and', '&&'],
  ['or', '||'],
  ['not', '!'],
])
const PUNCTUATION = /^[!()&|]/

/** The error for a tag, or a pattern of tags, that the config does not declare. */
function undeclaredTag(kind: 'tag' | 'tag pattern', name: string, declared: TestTagDefinition[]): TuttiError {
  const available = declared.map(tag => `- ${tag.name}${tag.description ? `: ${tag.description}` : ''}`).join('\n')
  return new TuttiError(
    'TUTTI_UNKNOWN_TAG',
    declared.length === 0
      ? `The config doesn't define any "tags", so the ${kind} "${name}" cannot be used. Declare it in "test.tags".`
      : `The ${kind} "${name}" is not defined in the configuration. Available tags are:\n${available}`,
  )
}

/** Throws for the first tag that the config does not declare, unless `strictTags` is off. */
export function validateTags(config: { tags: TestTagDefinition[]; strictTags: boolean }, tags: string[]): void {
  if (!config.strictTags) return
  const unknown = tags.find(name => !config.tags.some(tag => tag.name === name))
  if (unknown !== undefined) throw undeclaredTag('tag', unknown, config.tags)
}

function matchTag(text: string, declared: TestTagDefinition[]): TagsFilter {
  const pattern = new RegExp(`^${text.split('*').map(escapeRegExp).join('.*')}$`)
  if (!declared.some(tag => pattern.test(tag.name))) throw undeclaredTag('tag pattern', text, declared)
  return tags => tags.some(tag => pattern.test(tag))
}

/** `not` binds tighter than `and`, and `and` tighter than `or`. */
function parseExpression(source: string, declared: TestTagDefinition[]): TagsFilter {
  const tokens = (source.match(TOKEN) ?? []).map(token => OPERATORS.get(token.toLowerCase()) ?? token)
  let position = 0

  function refuse(wanted: string): never {
    const found = position < tokens.length ? `"${tokens[position]}"` : 'the end'
    throw new TuttiError(
      'TUTTI_INVALID_TAGS_FILTER',
      `Invalid tags expression "${source}": expected ${wanted}, but found ${found}.`,
    )
  }

  function accept(token: string): boolean {
    if (tokens[position] !== token) return false
    position++
    return true
  }

  function operands(operator: string, parse: () => TagsFilter): TagsFilter[] {
    const parts = [parse()]
    while (accept(operator)) parts.push(parse())
    return parts
  }

  function either(): TagsFilter {
    const parts = operands('||', both)
    return tags => parts.some(part => part(tags))
  }

  function both(): TagsFilter {
    const parts = operands('&&', single)
    return tags => parts.every(part => part(tags))
  }

  function single(): TagsFilter {
    if (accept('!')) {
      const negated = single()
      return tags => !negated(tags)
    }
    if (accept('(')) {
      const inner = either()
      return accept(')') ? inner : refuse('")"')
    }
    if (position === tokens.length || PUNCTUATION.test(tokens[position])) refuse('a tag')
    return matchTag(tokens[position++], declared)
  }

  const filter = either()
  return position === tokens.length ? filter : refuse('"and", "or" or the end')
}

/** Compiles expressions such as `(db or ui/*) and not slow`. A test must satisfy all of them. */
export function createTagsFilter(expressions: string[], declared: TestTagDefinition[]): TagsFilter {
  const filters = expressions.map(source => parseExpression(source, declared))
  return tags => filters.every(filter => filter(tags))
}
