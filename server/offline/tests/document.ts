import { type Document, isMap, isNode, isScalar, LineCounter, parseDocument } from 'yaml';
import { pathText } from '../../../pipeline/schemas.js';
import { parseJson, toJson } from '../../../pipeline/text/json.js';
import { type Path, type TestFile, testFile } from './format.js';

/** A checked test file that knows the line of each of its parts. */
export class TestDocument {
  readonly content: TestFile;
  private readonly lines = new LineCounter();
  private readonly yaml: Document;

  /** Throws with a line for each fault. */
  constructor(
    private readonly file: string,
    text: string,
  ) {
    const options = {
      lineCounter: this.lines,
      prettyErrors: false,
      stringKeys: true,
      intAsBigInt: true,
      merge: true,
    };
    this.yaml = parseDocument(text, options);
    const [error] = this.yaml.errors;
    if (error) throw new Error(`${file}:${this.lines.linePos(error.pos[0]).line}: ${error.message}`);
    // The way through JSON leaves only those ints as bigints that need it.
    const result = testFile.safeParse(parseJson(toJson(this.yaml.toJS())));
    if (!result.success) {
      const faults = result.error.issues.map((issue) => {
        const key = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
        return this.fault([...issue.path, ...key], issue.message);
      });
      throw new Error(faults.join('\n'));
    }
    this.content = result.data;
  }

  fault(path: Path, message: string, innerLine = 0): string {
    return [this.placeOf(path, innerLine), pathText(path), message].filter(Boolean).join(': ');
  }

  /** `file:line` of the part or, if it is missing, of what should hold it. */
  placeOf(path: Path, innerLine = 0): string {
    for (let length = path.length; length > 0; length--) {
      const offset = this.offsetOf(path.slice(0, length));
      if (offset === undefined) continue;
      const node = this.yaml.getIn(path.slice(0, length), true);
      const isInBlock = isScalar(node) && node.type === 'BLOCK_LITERAL';
      return `${this.file}:${this.lines.linePos(offset).line + (isInBlock ? innerLine + 1 : 0)}`;
    }
    return `${this.file}:1`;
  }

  private offsetOf(path: Path): number | undefined {
    const holder = this.yaml.getIn(path.slice(0, -1), true);
    const node = isMap(holder)
      ? holder.items.find(({ key }) => isScalar(key) && key.value === path.at(-1))?.key
      : this.yaml.getIn(path, true);
    return isNode(node) ? node.range?.[0] : undefined;
  }
}
