import { statSync } from 'node:fs'
import type { ModuleDependency, VCSProvider, VCSProviderOptions } from '../config/option-types.js'

function hasChanged({ file, recordedAt }: ModuleDependency): boolean {
  try {
    return recordedAt === undefined || statSync(file).mtimeMs > recordedAt
  } catch {
    return true
  }
}

/** Takes a dependency for changed if it was written after the run that recorded it, is gone, or has no such run. */
export class MtimeVCSProvider implements VCSProvider {
  /** Gives the absolute paths of those dependencies. */
  async findChangedFiles({ resolver }: VCSProviderOptions): Promise<string[]> {
    return (await resolver.getDependencies()).filter(hasChanged).map(({ file }) => file)
  }
}
