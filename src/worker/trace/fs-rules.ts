import type { DiskAccess } from './disk-access.js'

const { stringify } = JSON

/** Told of a call before it is made. The arguments are those of Node's function, whose forms differ only after them. */
export type FsRule = (disk: DiskAccess, args: any[]) => void

const optionsIn = (value: unknown): Record<string, unknown> => (typeof value === 'object' && value ? { ...value } : {})
const flagsIn = (value: unknown): unknown => (typeof value === 'function' || value === null ? undefined : value)

const readsEntry: FsRule = (disk, [path]) => disk.read('entry', path)
const readsStatus: FsRule = (disk, [path]) => disk.read('status', path)
const readsDescriptor: FsRule = (disk, [descriptor]) => disk.read('content', descriptor)
const writesDescriptor: FsRule = (disk, [descriptor]) => disk.write(descriptor)
const altersFile: FsRule = (disk, [path]) => disk.write(path, 'content')
const altersOpened: FsRule = disk => disk.throughDescriptor('write')
const removes: FsRule = (disk, [path]) => disk.replace(path, 'entry')
const lists: FsRule = (disk, [path, options]) => disk.read(optionsIn(options).recursive ? 'tree' : 'listing', path)

function opens(option: string, usual: string, at: number): FsRule {
  return (disk, args) => disk.open(args[0], optionsIn(args[at])[option] ?? usual)
}

/** By the name of a function of `fs`, which stands for its synchronous form and that of `fs/promises` too. */
export const FS_RULES: Record<string, FsRule> = {
  access: (disk, [path, mode]) => disk.read(typeof mode === 'number' && mode !== 0 ? 'status' : 'entry', path),
  exists: readsEntry,
  readlink: readsEntry,
  realpath: readsEntry,
  stat: readsStatus,
  lstat: readsStatus,
  fstat: disk => disk.throughDescriptor('status'),
  readdir: lists,
  opendir: lists,
  glob: (disk, [pattern, options]) => disk.read(`glob:${stringify(pattern)}`, optionsIn(options).cwd ?? '.'),

  open: (disk, [path, flags]) => disk.open(path, flagsIn(flags)),
  openAsBlob: (disk, [path]) => disk.open(path),
  readFile: opens('flag', 'r', 1),
  createReadStream: opens('flags', 'r', 1),
  read: readsDescriptor,
  readv: readsDescriptor,

  writeFile: opens('flag', 'w', 2),
  appendFile: opens('flag', 'a', 2),
  createWriteStream: opens('flags', 'w', 1),
  write: writesDescriptor,
  writev: writesDescriptor,
  truncate: altersFile,
  chmod: altersFile,
  lchmod: altersFile,
  chown: altersFile,
  lchown: altersFile,
  utimes: altersFile,
  lutimes: altersFile,
  fchmod: altersOpened,
  fchown: altersOpened,
  futimes: altersOpened,

  mkdir: (disk, [path]) => disk.makeFolder(path),
  unlink: removes,
  rmdir: removes,
  rm(disk, [path, options]) {
    const { force, recursive } = optionsIn(options)
    disk.replace(path, force && recursive ? undefined : 'entry')
  },
  symlink: (disk, [, path]) => disk.replace(path, 'entry'),
  rename(disk, [from, to]) {
    disk.replace(from, 'content')
    disk.replace(to, 'entry')
  },
  copyFile(disk, [from, to]) {
    disk.read('content', from)
    disk.write(to, 'entry')
  },
  cp(disk, [from, to]) {
    disk.readAll(from)
    disk.makeFolder(to)
    disk.write(to, 'entry')
  },
}

/** The methods of a `FileHandle` that do more than its flags allow. */
export const HANDLE_RULES: Record<string, FsRule> = {
  stat: FS_RULES.fstat,
  chmod: altersOpened,
  chown: altersOpened,
  utimes: altersOpened,
}
