/** What stands for a provider that is closed. Vitest 4.1's types know no such state. */
export type Absence = never
