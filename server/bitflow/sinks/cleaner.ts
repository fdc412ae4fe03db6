import { accessSync, constants, existsSync, realpathSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { messageOf } from '../../../pipeline/errors.js';
import type { RunOptions } from '../options.js';
import { filesNamedAfter } from './file-names.js';

/** Does `-files-clean`. It deletes no input, and nothing for a run whose input cannot be read. */
export class Cleaner {
  private readonly inputs: string[] = [];
  private readonly outputs: string[] = [];
  /** A path is cleaned only once, which spares what this run writes. */
  private readonly cleaned = new Set<string>();

  constructor(private readonly options: RunOptions) {}

  addInput(path: string): void {
    this.inputs.push(path);
  }

  addOutput(path: string): void {
    this.outputs.push(path);
  }

  /** Comes once all endpoints are known, and before any sample. */
  begin(): void {
    if (!this.options.filesClean) return;
    const problems = this.inputs.flatMap((path) => whyUnreadable(path) ?? []);
    const maySkip = this.options.filesRobust && problems.length < this.inputs.length;
    if (problems.length > 0 && !maySkip) throw new Error(`${problems[0]}; nothing is deleted`);
    this.clean(this.outputs);
  }

  clean(paths: readonly string[]): void {
    if (!this.options.filesClean) return;
    const fresh = paths.filter((path) => !this.cleaned.has(resolve(path)));
    if (fresh.length === 0) return;
    const files = new Map(fresh.flatMap(filesNamedAfter).map((file) => [realpathSync(file), file]));
    const input = this.inputs.find((path) => isRegular(path) && files.has(realpathSync(path)));
    if (input) throw new Error(`-files-clean would delete the input ${input}; write to another name`);
    for (const path of fresh) this.cleaned.add(resolve(path));
    for (const file of files.values()) {
      rmSync(file);
      this.options.log('info', 'deleted', { file });
    }
  }
}

function isRegular(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function whyUnreadable(path: string): string | undefined {
  try {
    accessSync(path, constants.R_OK);
    return statSync(path).isDirectory() ? `${path}: it is a folder` : undefined;
  } catch (error) {
    return `${path}: ${messageOf(error)}`;
  }
}
