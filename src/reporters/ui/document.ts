import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { PageReport, Theme } from '../../model/results-page.js'
import { distDir } from '../../system/package-paths.js'

function allow(inline: string): string {
  return `'sha256-${createHash('sha256').update(inline).digest('base64')}'`
}

/** The whole page as one file. With a report it is static, and without one it asks the server that sent it. */
export function printDocument(theme: Theme, report?: PageReport): string {
  const [script, style] = ['js', 'css'].map(extension =>
    readFileSync(`${distDir}/ui/page.${extension}`, 'utf8').replaceAll('\r', ''),
  )
  // Whatever a test's text holds, the browser runs only this script, and asks no other host for anything.
  const policy = [
    `default-src 'none'`,
    `script-src ${allow(script)}`,
    `style-src ${allow(style)}`,
    `img-src 'self' data: file:`,
    `media-src 'self' data: file:`,
    `font-src data:`,
    `connect-src 'self'`,
    `base-uri 'none'`,
    `form-action 'none'`,
  ].join('; ')
  const data = report
    ? `<script id="report" type="application/json">${JSON.stringify(report).replaceAll('<', '\\u003c')}</script>`
    : ''
  return `<!doctype html>
<html lang="en"${theme === 'auto' ? '' : ` data-theme="${theme}"`}>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="referrer" content="no-referrer">
<title>Tutti</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<div id="app"></div>
${data}
<script>${script}</script>
</body>
</html>
`
}
