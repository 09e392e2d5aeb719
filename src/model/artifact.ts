import type { TestBenchmark } from './benchmark.js'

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

/** Carries a benchmark's results to the host. Reporters hear of it through `onTestCaseBenchmark`. */
export interface BenchmarkArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:benchmark'
  /** The results. */
  benchmark: TestBenchmark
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
  /** Which retry failed, from 0. */
  retryIndex?: number
  /** Which repeat it belongs to, from 0. */
  repeatIndex?: number
}

/** The steps of one attempt of a browser test, with the DOM, for the trace view. */
export interface BrowserTraceArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:browserTrace'
  /** The recording, which the results page reads. */
  data: unknown
}

/** One `expect.poll`, `vi.waitFor` or `vi.waitUntil` of a test. */
export interface TimelineStep {
  /** How it was written, such as `vi.waitFor()`. */
  name: string
  /** Milliseconds from the start of the test. */
  startTime: number
  /** In milliseconds. */
  duration: number
  /** Where it was written. */
  location?: TestArtifactLocation | undefined
}

/** What a failed attempt of a test waited for, with `experimental.traceTimeline`. */
export interface TimelineArtifact extends TestArtifactBase {
  /** Tells it from other artifacts. */
  type: 'internal:timeline'
  /** Which retry it was, from 0. */
  retry: number
  /** Which repeat it was, from 0. */
  repeats: number
  /** The waits, in the order that they began. */
  steps: TimelineStep[]
}

/** Augment this interface to declare artifacts of your own. */
export interface TestArtifactRegistry {}

/** Something that a test recorded for reporters. */
export type TestArtifact =
  | BenchmarkArtifact
  | BrowserTraceArtifact
  | FailureScreenshotArtifact
  | TestAnnotationArtifact
  | TimelineArtifact
  | VisualRegressionArtifact
  | TestArtifactRegistry[keyof TestArtifactRegistry]
