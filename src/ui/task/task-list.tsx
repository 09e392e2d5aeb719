import type { VNode } from 'preact'
import type { PageNode } from '../../model/page-results.js'
import { FirstFew } from '../first-few.js'
import { formatDuration } from '../format.js'
import { StateIcon } from '../icon.js'
import { linkToTask } from '../task-links.js'

/** The module and the suites around a task, outermost first. */
export function pathTo({ parent }: PageNode): PageNode[] {
  return parent ? [...pathTo(parent), parent] : []
}

function Entry({ node, within }: { node: PageNode; within: PageNode | undefined }): VNode {
  const { task, module } = node
  const names = pathTo(node)
    .slice(within ? pathTo(within).length + 1 : 0)
    .map(one => one.task.name)
  const error = task.state === 'failed' || task.isFlaky ? task.errors?.[0] : undefined
  return (
    <a href={linkToTask(node)}>
      <StateIcon state={task.state} />
      <span class="name">
        {!within && module.project && <span class="badge">{module.project}</span>}
        <span class="muted">{names.map(name => `${name} › `)}</span>
        {task.name}
        {error && (
          <code>
            {error.name}: {error.message.split('\n', 1)[0]}
          </code>
        )}
      </span>
      {task.duration !== undefined && <small>{formatDuration(task.duration)}</small>}
    </a>
  )
}

/** Links to tasks under a heading, or nothing if there are none. Their names start below `within`. */
export function TaskList({
  title,
  nodes,
  within,
}: {
  title: string
  nodes: PageNode[]
  within?: PageNode
}): VNode | null {
  if (nodes.length === 0) return null
  return (
    <section>
      <h2>{title}</h2>
      <FirstFew items={nodes}>
        {shown => (
          <div class="card list">
            {shown.map(node => (
              <Entry key={node.task.id} node={node} within={within} />
            ))}
          </div>
        )}
      </FirstFew>
    </section>
  )
}
