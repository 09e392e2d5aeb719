/**
 * An object of the public API that a user's extension is given, such as the instance or a project. Those classes are
 * built on the settings, so the settings cannot name them: the public types of the options say which one it is.
 */
export type Handle = any
