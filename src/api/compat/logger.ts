/** The members of a logger that only published tools reach for. */
export class LoggerCompatibility {
  /** Storybook calls it for each changed file. Code frames are read from the disk each time, so none is ever stale. */
  clearHighlightCache(_filename?: string): void {}
}
