interface Claim {
  limit: number
  grant: (slot: number) => void
}

/** Lets files start in the order in which they came, and never more at once than any of them allows. */
export class Slots {
  /** The limit of the file in each slot. */
  readonly #taken = new Map<number, number>()
  readonly #waiting: Claim[] = []

  async use<T>(limit: number, work: (slot: number) => Promise<T>): Promise<T> {
    const slot = await new Promise<number>(grant => {
      this.#waiting.push({ limit, grant })
      this.#admit()
    })
    try {
      return await work(slot)
    } finally {
      this.#taken.delete(slot)
      this.#admit()
    }
  }

  #admit(): void {
    while (this.#waiting.length > 0 && this.#taken.size < Math.min(this.#waiting[0].limit, ...this.#taken.values())) {
      const { limit, grant } = this.#waiting.shift()!
      let slot = 1
      while (this.#taken.has(slot)) slot++
      this.#taken.set(slot, limit)
      grant(slot)
    }
  }
}
