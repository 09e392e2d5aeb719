import { createViteClient } from '../../evaluator/vite-client.js'

// For modules that the browser loads itself, such as those of `browser.testerHtmlPath`. Vite's own client would look
// for a socket.
export const { createHotContext, injectQuery, updateStyle, removeStyle } = createViteClient()
