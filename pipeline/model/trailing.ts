/**
 * An item for each row, where they mostly repeat: either the one item of all rows, or a list whose last item
 * stands for all later rows too.
 */
export type Trailing<Item> = Item | Item[];

/** `row` is the first that has no item yet. A list is added to in place, which changes no earlier row. */
export function withRow<Item>(items: Trailing<Item>, row: number, item: Item): Trailing<Item> {
  if (items === item || row === 0) return item;
  const list = Array.isArray(items) ? items : [items];
  const last = list[list.length - 1] as Item;
  if (last === item) return list;
  while (list.length < row) list.push(last);
  list.push(item);
  return list;
}

export function atRow<Item>(items: Trailing<Item>, row: number): Item {
  return Array.isArray(items) ? (items[Math.min(row, items.length - 1)] as Item) : items;
}

/** The one item of all rows from this on, if they have the same. */
export function onlyItemFrom<Item>(items: Trailing<Item>, row: number): Item | undefined {
  return !Array.isArray(items) || row >= items.length - 1 ? atRow(items, row) : undefined;
}

/** A copy without the earlier rows. */
export function fromRow<Item>(items: Trailing<Item>, row: number): Trailing<Item> {
  return Array.isArray(items) && row < items.length - 1 ? items.slice(row) : atRow(items, row);
}
