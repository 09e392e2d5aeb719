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
  file: string
  line: number
  column: number
}

/** What every artifact may have. */
export interface TestArtifactBase {
  attachments?: TestAttachment[]
  location?: TestArtifactLocation
}

/** A note that a test left with `annotate`. */
export interface TestAnnotation {
  message: string
  type: string
  location?: TestArtifactLocation
  attachment?: TestAttachment
}

/** Carries an annotation to the host. */
export interface TestAnnotationArtifact extends TestArtifactBase {
  type: 'internal:annotation'
  annotation: TestAnnotation
}

/** The images of a `toMatchScreenshot` that failed. */
export interface VisualRegressionArtifact extends TestArtifactBase {
  type: 'internal:toMatchScreenshot'
  kind: 'visual-regression'
  message: string
  attachments: (TestAttachment & { name: 'reference' | 'actual' | 'diff', width: number, height: number })[]
}

/** The page as it was when a browser test failed. */
export interface FailureScreenshotArtifact extends TestArtifactBase {
  type: 'internal:failureScreenshot'
  attachments: [TestAttachment & { path: string, originalPath: string, body?: undefined }] | []
}

/** Augment this interface to declare artifacts of your own. */
export interface TestArtifactRegistry {}

/** Something that a test recorded for reporters. */
export type TestArtifact =
  | FailureScreenshotArtifact
  | TestAnnotationArtifact
  | VisualRegressionArtifact
  | TestArtifactRegistry[keyof TestArtifactRegistry]
