import { TuttiError } from '../model/error.js'

/** An instance was used after `close()`. */
export class InstanceClosedError extends TuttiError {
  /** The name of the class. */
  override name = 'InstanceClosedError'

  constructor() {
    super('TUTTI_INSTANCE_CLOSED', 'This instance is closed. Make another with createVitest.')
  }
}

/** A specification belongs to another instance, or to a config that has been replaced since. */
export class ForeignSpecificationError extends TuttiError {
  /** The name of the class. */
  override name = 'ForeignSpecificationError'

  constructor(moduleId: unknown) {
    super(
      'TUTTI_FOREIGN_SPECIFICATION',
      `The specification of ${String(moduleId)} belongs to no current project of this instance. ` +
        'Make one with project.createSpecification.',
    )
  }
}

/** The `project` option matches no project. */
export class UnknownProjectError extends TuttiError {
  /** The name of the class. */
  override name = 'UnknownProjectError'

  constructor(patterns: readonly string[]) {
    super(
      'TUTTI_UNKNOWN_PROJECT',
      `No projects matched the filter ${patterns.map(pattern => `"${pattern}"`).join(', ')}.`,
    )
  }
}
