// In a package, each change that the compiler makes follows a comment with its length and the text that it replaced.
const MARK = / \/\*vi(\d+):([^/]*)\*\//g

// Taken early, since a test may spy on them.
const { apply } = Reflect
const { exec } = RegExp.prototype
const { slice } = String.prototype
const decode = decodeURIComponent

/** Compiled text from which `writtenText` can get `written` back. */
export function marked(written: string, compiled: string): string {
  return ` /*vi${compiled.length}:${encodeURIComponent(written)}*/${compiled}`
}

/** A piece of a compiled package, such as one of its functions, as its author wrote it. */
export function writtenText(compiled: string): string {
  let written = ''
  let from = 0
  for (;;) {
    MARK.lastIndex = from
    const mark: RegExpExecArray | null = apply(exec, MARK, [compiled])
    if (!mark) return written + apply(slice, compiled, [from])
    written += apply(slice, compiled, [from, mark.index]) + decode(mark[2])
    from = MARK.lastIndex + +mark[1]
  }
}
