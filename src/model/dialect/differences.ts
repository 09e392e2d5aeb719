/** For each behaviour, its value in Vitest 4.1 and its value in Vitest 5.1. */
export type Differences<Behaviours> = {
  readonly [Name in keyof Behaviours]: readonly [in4: Behaviours[Name], in5: Behaviours[Name]]
}
