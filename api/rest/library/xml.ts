import { parseXml, XmlDocumentType, XmlElement, XmlText } from '@rgrove/parse-xml';
import { messageOf } from '../../../pipeline/errors.js';
import { HttpError } from '../route.js';
import { hasTooMany, MOST_FIELDS, MOST_NESTING } from './limits.js';
import { type TextTree, treeOf } from './text-tree.js';

const TOO_DEEP = `the XML is nested more than ${MOST_NESTING} levels deep`;

/** The root's attributes and elements are the members. The parser knows only XML's own five entities. */
export function readXml(text: string): TextTree {
  if (hasTooMany(/<[^/]|=\s*["']/g, text))
    throw new HttpError(400, `the XML has more than ${MOST_FIELDS} elements and attributes`);
  const { root, children } = parse(text);
  if (!root || children.some((child) => child instanceof XmlDocumentType))
    throw new HttpError(400, 'the XML must have no DOCTYPE, as entities are not read');
  return treeOfElement(root, 1);
}

function parse(text: string): ReturnType<typeof parseXml> {
  try {
    return parseXml(text, { preserveDocumentType: true });
  } catch (error) {
    if (error instanceof RangeError) throw new HttpError(400, TOO_DEEP);
    // The later lines quote the body, which can hold a secret.
    throw new HttpError(400, `the body is not valid XML: ${messageOf(error).split('\n')[0]}`);
  }
}

function treeOfElement({ attributes, children }: XmlElement, depth: number): TextTree {
  if (depth > MOST_NESTING) throw new HttpError(400, TOO_DEEP);
  const members = Object.entries(attributes)
    .filter(([name]) => !/^xmlns(:|$)/.test(name))
    .map(([name, value]): [string, TextTree] => [name, treeOf(value)]);
  let text = '';
  for (const child of children) {
    if (child instanceof XmlText) text += child.text;
    if (child instanceof XmlElement) members.push([child.name, treeOfElement(child, depth + 1)]);
  }
  return treeOf(text, members);
}
