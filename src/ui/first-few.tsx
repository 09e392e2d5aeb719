import type { ComponentChildren, VNode } from 'preact'
import { useState } from 'preact/hooks'
import { formatCount } from './format.js'

interface FirstFewProps<Item> {
  items: Item[]
  step?: number
  children: (shown: Item[]) => ComponentChildren
}

/** Draws the start of a list that may be very long, and more of it on demand. */
export function FirstFew<Item>({ items, step = 50, children }: FirstFewProps<Item>): VNode {
  const [count, setCount] = useState(step)
  return (
    <>
      {children(items.slice(0, count))}
      {items.length > count && (
        <button class="more" onClick={() => setCount(count * 4)}>
          Show more ({formatCount(items.length - count)} left)
        </button>
      )}
    </>
  )
}
