import { PointError } from '../errors.js';
import { type Limits, seeSetting } from '../limits.js';
import { checkSize } from './limits.js';
import type { TemplateValue } from './values.js';

// Work is weighed so that a step takes about the same time, whatever it is spent on.
const CHARACTERS_READ_PER_STEP = 16;
const CHARACTERS_BUILT_PER_STEP = 4;
const STEPS_PER_TEXT = 8;
export const STEPS_PER_METHOD = 32;

/** The work that one rendering may still do. */
export class Budget {
  private left: number;

  constructor(private readonly limits: Limits) {
    this.left = limits.templateSteps;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return;
    throw new PointError(
      `rendering takes more than ${this.limits.templateSteps} steps${seeSetting('templateSteps')}`,
    );
  }

  /** Whatever takes a string may have to read all of it. */
  spendOn(value: TemplateValue): void {
    this.spend(typeof value === 'string' ? 1 + Math.floor(value.length / CHARACTERS_READ_PER_STEP) : 1);
  }

  /** For text that a function has built, which is held to the size of the output. */
  spendOnBuilt(text: string): void {
    checkSize(text, this.limits.templateOutput);
    this.spend(STEPS_PER_TEXT + Math.floor(text.length / CHARACTERS_BUILT_PER_STEP));
  }
}
