import type { VNode } from 'preact'
import type { PageAttachment, PageNote } from '../../model/results-page.js'
import { addressOf } from '../store.js'
import { Comparison } from './comparison.js'

function Attachment({ attachment }: { attachment: PageAttachment }): VNode {
  const { name } = attachment
  switch (attachment.kind) {
    case 'text':
      return <pre tabIndex={0}>{attachment.text}</pre>
    case 'image':
      return (
        <p>
          <img src={addressOf(attachment.src)} alt={name} />
        </p>
      )
    case 'video':
      return (
        <p>
          <video src={addressOf(attachment.src)} aria-label={name} controls />
        </p>
      )
    case 'file':
      return (
        <p>
          <a href={addressOf(attachment.src)} download={name}>
            {name}
          </a>
        </p>
      )
    case 'link':
      return (
        <p>
          <a href={attachment.href} target="_blank" rel="noreferrer">
            {name}
          </a>
        </p>
      )
  }
}

export function NoteCard({ note: { title, message, place, attachments, isComparison } }: { note: PageNote }): VNode {
  return (
    <article class="card note">
      <p class="headline">
        <span class="badge">{title}</span>
        <span class="text">{message}</span>
        <small>{place}</small>
      </p>
      {isComparison ? (
        <Comparison attachments={attachments} />
      ) : (
        attachments.map((attachment, index) => <Attachment key={index} attachment={attachment} />)
      )}
    </article>
  )
}
