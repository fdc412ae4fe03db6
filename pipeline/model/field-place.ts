import type { FieldType, Layout } from './layout.js';

/** Where one field is. It is looked up only when the layout changes, which is seldom. */
export class FieldPlace {
  /** -1 and undefined if the field is absent. */
  slot = -1;
  type: FieldType | undefined = undefined;
  private layout: Layout | undefined = undefined;

  constructor(readonly name: string) {}

  /** What it gives holds until the next call. */
  in(layout: Layout): Readonly<Pick<FieldPlace, 'slot' | 'type'>> {
    if (layout !== this.layout) {
      this.layout = layout;
      this.slot = layout.slotOf(this.name);
      this.type = layout.typeOf(this.name);
    }
    return this;
  }
}
