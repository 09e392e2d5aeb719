/** A file or a piece of content that belongs to a test. */
export interface TestAttachment {
  /** The media type. It is guessed from `path` when left out. */
  contentType?: string
  /** A file, which is copied to `attachmentsDir`, or a URL. */
  path?: string
  /** The content itself. */
  body?: string | Uint8Array | undefined
  /** How to read a `body` that is a string. The default is `base64`. */
  bodyEncoding?: 'base64' | 'utf-8'
}

/** The place in the source where an artifact was recorded. */
export interface TestArtifactLocation {
  /** The absolute path of the source. */
  file: string
  /** The line, from 1. */
  line: number
  /** The column, from 1. */
  column: number
}

/** What every artifact may have. */
export interface TestArtifactBase {
  /** Its files and contents. */
  attachments?: TestAttachment[]
  /** Where it was recorded. */
  location?: TestArtifactLocation
}

/** A note that a test left with `annotate`. */
export interface TestAnnotation {
  /** Its text. */
  message: string
  /** Its kind, by default `notice`. */
  type: string
  /** Where `annotate` was called. */
  location?: TestArtifactLocation
  /** The file or content that goes with it. */
  attachment?: TestAttachment
}

/** Carries an annotation to the host. */
export interface TestAnnotationArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:annotation'
  /** The note. */
  annotation: TestAnnotation
}

/** The images of a `toMatchScreenshot` that failed. */
export interface VisualRegressionArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:toMatchScreenshot'
  /** Marks it as a comparison of images. */
  kind: 'visual-regression'
  /** Why the comparison failed. */
  message: string
  /** The images, each with its role and its size in pixels. */
  attachments: (TestAttachment & { name: 'reference' | 'actual' | 'diff'; width: number; height: number })[]
}

/** The page as it was when a browser test failed. */
export interface FailureScreenshotArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:failureScreenshot'
  /** The screenshot, with the path where it was first saved. */
  attachments: [TestAttachment & { path: string; originalPath: string; body?: undefined }] | []
}

/** Augment this interface to declare artifacts of your own. */
export interface TestArtifactRegistry {}

/** Something that a test recorded for reporters. */
export type TestArtifact =
  | FailureScreenshotArtifact
  | TestAnnotationArtifact
  | VisualRegressionArtifact
  | TestArtifactRegistry[keyof TestArtifactRegistry]
