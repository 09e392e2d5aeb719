import type { VNode } from 'preact'
import { type PageNode, walkPageTasks } from '../../model/page-results.js'
import type { PageTask } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { capitalize, counted, formatDuration } from '../format.js'
import { Icon, StateIcon } from '../icon.js'
import { linkTo } from '../route.js'
import type { Store } from '../store.js'
import { linkToTask } from '../task-links.js'
import { FileTime } from '../time/file-time.js'
import { TraceView } from '../trace/trace-view.js'
import { Attempts } from './attempts.js'
import { ErrorCard, ErrorCards } from './error-card.js'
import { NoteCard } from './note-card.js'
import { pathTo, TaskList } from './task-list.js'

function hasFailedSnapshot({ state, errors, notes }: PageTask): boolean {
  return (
    state === 'failed' &&
    Boolean(notes?.some(note => note.isComparison) || errors?.some(({ message }) => /snapshot/i.test(message)))
  )
}

function Logs({ logs }: { logs: NonNullable<PageTask['logs']> }): VNode {
  return (
    <section>
      <h2>Console</h2>
      <FirstFew items={logs} step={200}>
        {shown => (
          <div class="card">
            {shown.map(({ stream, text }, index) => (
              <pre key={index} class={`log ${stream}`} data-stream={stream}>
                {text.trimEnd()}
              </pre>
            ))}
          </div>
        )}
      </FirstFew>
    </section>
  )
}

function Heading({ store, node, tasks }: { store: Store; node: PageNode; tasks: PageTask[] }): VNode {
  const { task, module } = node
  const facts = [
    capitalize(task.state),
    task.children && counted(tasks.filter(one => !one.children).length, 'test'),
    task.duration !== undefined && formatDuration(task.duration),
    task.line && `line ${task.line}`,
    ...(task.remarks ?? []),
  ]
  return (
    <>
      <nav class="crumbs" aria-label="Place">
        <a href={linkTo('tests')}>Overview</a>
        {module.project && <span>{module.project}</span>}
        {pathTo(node).map(one => (
          <a key={one.task.id} href={linkToTask(one)}>
            {one.task.name}
          </a>
        ))}
      </nav>
      <div class="heading">
        <h1>
          <StateIcon state={task.state} />
          <span>{task.name}</span>
        </h1>
        {store.allows?.exec && store.allows.write && tasks.some(hasFailedSnapshot) && (
          <button disabled={!store.canRun} onClick={() => store.send({ type: 'update', ids: [task.id] })}>
            Update snapshot
          </button>
        )}
        {store.allows?.exec && (
          <button disabled={!store.canRun} onClick={() => store.send({ type: 'rerun', ids: [task.id] })}>
            <Icon name="play" />
            Rerun
          </button>
        )}
        <a class="plain" href={linkToTask(node)} aria-label="Link to this page" title="Link to this page">
          <Icon name="link" />
        </a>
      </div>
      <p class="facts">
        {facts.filter(Boolean).join(' · ')}
        {task.tags?.map(tag => (
          <span key={tag} class="badge">
            {tag}
          </span>
        ))}
      </p>
    </>
  )
}

/** All that is known of a test, a suite or a file. */
export function TaskView({ store, node }: { store: Store; node: PageNode }): VNode {
  const { task, module, parent } = node
  const { errors, unhandled, notes, traces, logs, children } = task
  const failedHook = pathTo(node).findLast(one => one.task.state === 'failed' && one.task.errors)
  const isBare = ![children, errors, unhandled, notes, traces, logs, failedHook].some(Boolean)
  const tasks = [...walkPageTasks(task)]
  const nodesOf = (some: PageTask[]): PageNode[] => some.map(({ id }) => store.results.nodes.get(id)!)
  return (
    <>
      <Heading store={store} node={node} tasks={tasks} />
      {errors && (
        <section aria-label="Errors">
          {task.state === 'passed' && <h2>Errors of earlier attempts</h2>}
          {task.attempts ? <Attempts attempts={task.attempts} errors={errors} /> : <ErrorCards errors={errors} />}
        </section>
      )}
      {failedHook && (
        <section aria-label="Failed hook">
          <h2>
            {task.isUnreached ? 'It did not run, because a hook of ' : 'A hook of '}
            <a href={linkToTask(failedHook)}>{failedHook.task.name}</a> failed
          </h2>
          <ErrorCard error={failedHook.task.errors![0]} />
        </section>
      )}
      {unhandled && (
        <section>
          <h2>Unhandled errors</h2>
          <ErrorCards errors={unhandled} />
        </section>
      )}
      {traces && <TraceView key={task.id} traces={traces} />}
      {notes && (
        <section>
          <h2>Annotations and attachments</h2>
          {notes.map((note, index) => (
            <NoteCard key={index} note={note} />
          ))}
        </section>
      )}
      {logs && <Logs logs={logs} />}
      <TaskList
        title="Failures"
        nodes={nodesOf(tasks.slice(1).filter(one => one.state === 'failed' && one.errors))}
        within={node}
      />
      {!parent && module.timing && <FileTime timing={module.timing} />}
      {parent && <TaskList title="Contents" nodes={nodesOf(children ?? [])} within={node} />}
      {isBare && <p class="empty">This test has no errors, output or attachments.</p>}
    </>
  )
}
