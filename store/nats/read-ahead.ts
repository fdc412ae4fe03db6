/** Gives the items in order, while up to `most` later ones are taken from the source already. */
export async function* readAhead<Item>(source: AsyncIterator<Item>, most: number): AsyncGenerator<Item> {
  const coming: Promise<IteratorResult<Item>>[] = [];
  try {
    for (;;) {
      while (coming.length < most) {
        const asked = source.next();
        // A failure is thrown in its turn.
        asked.catch(() => {});
        coming.push(asked);
      }
      const next = await coming.shift();
      if (!next || next.done) return;
      yield next.value;
    }
  } finally {
    source.return?.().catch(() => {});
  }
}
