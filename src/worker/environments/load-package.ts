type PackageLoader = (name: string) => Promise<unknown>

let loader: PackageLoader = name => import(name)

/** A worker loads a DOM library from the project, and once for all its files. */
export function setPackageLoader(load: PackageLoader): void {
  loader = load
}

/** The exports of the library behind an environment. */
export function loadEnvironmentPackage<T>(name: string): Promise<T> {
  return loader(name) as Promise<T>
}
