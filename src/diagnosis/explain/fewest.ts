/**
 * Given that all the candidates together have some effect, and none of them do not, finds a few that have it and of
 * which none can be spared. They keep their order. One culprit among n takes at most 2 log₂ n questions.
 * `onNarrowed` hears each smaller set that is known to have the effect.
 */
export async function fewest<Item>(
  candidates: readonly Item[],
  hasEffect: (items: Item[]) => Promise<boolean>,
  onNarrowed: (items: Item[]) => void = () => {},
): Promise<Item[]> {
  const ask = async (items: Item[]): Promise<boolean> => {
    const chosen = new Set(items)
    const ordered = candidates.filter(item => chosen.has(item))
    const answer = await hasEffect(ordered)
    if (answer) onNarrowed(ordered)
    return answer
  }
  const narrow = async (some: Item[], kept: Item[]): Promise<Item[]> => {
    if (some.length <= 1) return some
    const [early, late] = [some.slice(0, some.length >> 1), some.slice(some.length >> 1)]
    if (await ask([...kept, ...late])) return narrow(late, kept)
    if (await ask([...kept, ...early])) return narrow(early, kept)
    const ofEarly = await narrow(early, [...kept, ...late])
    return [...ofEarly, ...(await narrow(late, [...kept, ...ofEarly]))]
  }
  return narrow([...candidates], [])
}
