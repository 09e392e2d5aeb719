import type { VNode } from 'preact'
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { PageModule } from '../../model/results-page.js'
import { formatDuration } from '../format.js'
import { Icon, StateIcon } from '../icon.js'
import type { Row } from './rows.js'

const ROW_HEIGHT = 28
const INDENT = 16
const SPARE_ROWS = 10

interface TreeProps {
  rows: Row[]
  selectedId: string | undefined
  linkOf: (id: string) => string
  onOpen: (id: string, isOpen: boolean) => void
}

/** The row that a key moves to. */
function targetOf(key: string, rows: Row[], index: number, page: number): number | undefined {
  switch (key) {
    case 'ArrowDown':
      return index + 1
    case 'ArrowUp':
      return index - 1
    case 'PageDown':
      return index + page
    case 'PageUp':
      return index - page
    case 'Home':
      return 0
    case 'End':
      return rows.length - 1
    case 'ArrowRight':
      return rows[index]?.isOpen ? index + 1 : index
    case 'ArrowLeft':
      return rows[index]?.depth ? rows.findLastIndex((row, at) => at < index && row.depth < rows[index].depth) : index
    default:
      return undefined
  }
}

/** Draws only the rows in view, so the number of tests does not matter. */
export function Tree({ rows, selectedId, linkOf, onOpen }: TreeProps): VNode {
  const frame = useRef<HTMLDivElement>(null)
  const [scrollTop, setScrollTop] = useState(0)
  // A project can have the cursor, but has no page to select.
  const [cursorId, setCursorId] = useState(selectedId)
  const cursor = useMemo(
    () => (cursorId === undefined ? -1 : rows.findIndex(row => row.task.id === cursorId)),
    [rows, cursorId],
  )
  const count = Math.ceil(Math.max(screen.height, innerHeight) / ROW_HEIGHT) + 2 * SPARE_ROWS
  const first = Math.max(0, Math.min(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, rows.length - count))

  useLayoutEffect(() => setCursorId(selectedId), [selectedId])
  useLayoutEffect(() => {
    const element = frame.current!
    if (cursor >= 0)
      element.scrollTop = Math.min(
        cursor * ROW_HEIGHT,
        Math.max(element.scrollTop, (cursor + 1) * ROW_HEIGHT - element.clientHeight),
      )
  }, [cursorId, cursor >= 0])

  const choose = ({ task, kind }: Row, navigate: 'assign' | 'replace'): void => {
    setCursorId(task.id)
    if (kind !== 'project') location[navigate](linkOf(task.id))
  }

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, altKey, ctrlKey, metaKey } = event
    const row: Row | undefined = rows[cursor]
    const target = targetOf(key, rows, cursor, Math.floor(frame.current!.clientHeight / ROW_HEIGHT))
    const togglers = [' ', 'Enter', row?.isOpen ? 'ArrowLeft' : 'ArrowRight']
    if (altKey || ctrlKey || metaKey || rows.length === 0) return
    if (row?.isOpen !== undefined && togglers.includes(key)) onOpen(row.task.id, !row.isOpen)
    else if (key === 'Enter') document.querySelector('main')?.focus()
    else if (target !== undefined) choose(rows[Math.max(0, Math.min(target, rows.length - 1))], 'replace')
    else return
    event.preventDefault()
  }

  const onClick = (event: MouseEvent, row: Row): void => {
    const isOnTwisty = (event.target as Element).closest('.twisty') !== null
    // The first click on an open row only selects it.
    const toggles = isOnTwisty || !row.isOpen || row.kind === 'project' || row.task.id === selectedId
    if (row.isOpen !== undefined && toggles) onOpen(row.task.id, !row.isOpen)
    if (!isOnTwisty) choose(row, 'assign')
  }

  return (
    <div
      ref={frame}
      id="tree"
      role="tree"
      aria-label="Tests"
      tabIndex={0}
      aria-activedescendant={cursor >= 0 ? `row-${cursor}` : undefined}
      onScroll={event => setScrollTop(event.currentTarget.scrollTop)}
      onKeyDown={onKeyDown}
    >
      {rows.length === 0 && <p class="empty">No tests to show.</p>}
      <div role="none" style={{ height: `${rows.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
        {rows.slice(first, first + count).map((row, offset) => (
          <div
            key={row.task.id}
            id={`row-${first + offset}`}
            class={`row ${row.kind}`}
            role="treeitem"
            title={row.task.name}
            aria-level={row.depth + 1}
            aria-expanded={row.isOpen}
            aria-selected={first + offset === cursor}
            style={{ height: `${ROW_HEIGHT}px`, paddingLeft: `${4 + row.depth * INDENT}px` }}
            onClick={event => onClick(event, row)}
          >
            <span class={row.isOpen === undefined ? 'spacer' : 'twisty'}>
              {row.isOpen !== undefined && <Icon name="chevron" />}
            </span>
            <StateIcon state={row.task.state} />
            <span class="name">{row.task.name}</span>
            {(row.task as PageModule).isTypecheck && <span class="badge">types</span>}
            {row.task.isFlaky && <span class="badge flaky">flaky</span>}
            {(row.task.duration ?? 0) >= 1 && <small>{formatDuration(row.task.duration!)}</small>}
          </div>
        ))}
      </div>
    </div>
  )
}
