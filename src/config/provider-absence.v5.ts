/** What stands for a provider that is closed. */
export type Absence = undefined
