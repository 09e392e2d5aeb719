import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { PageNode, PageResults } from '../../model/page-results.js'
import { counted } from '../format.js'
import { linkToTask } from '../task-links.js'

const MOST_SHOWN = 100

function fullName({ task, parent }: PageNode): string {
  return parent ? `${fullName(parent)} › ${task.name}` : task.name
}

/** The tests that ran a line, behind a button. */
export function LineTests({ line, ids, results }: { line: number; ids: string[]; results: PageResults }): VNode {
  const [isOpen, setOpen] = useState(false)
  const nodes = isOpen ? ids.slice(0, MOST_SHOWN).flatMap(id => results.nodes.get(id) ?? []) : []
  const label = counted(ids.length, 'test')
  return (
    <span class="line-tests">
      <button
        class="plain"
        aria-expanded={isOpen}
        aria-label={`${label} ran line ${line}`}
        onClick={() => setOpen(!isOpen)}
      >
        {label}
      </button>
      {isOpen && (
        <span class="ran">
          {nodes.map(node => (
            <a key={node.task.id} href={linkToTask(node)}>
              {fullName(node)}
            </a>
          ))}
          {ids.length > MOST_SHOWN && `and ${ids.length - MOST_SHOWN} more`}
        </span>
      )}
    </span>
  )
}
