// Settles what depends on the place in a script: whether a word is a source, a sink or a key, and what brackets mean.
import { DEFAULT_LIMITS } from '../../limits.js';
import { type Position, ScriptError } from '../../text/script-error.js';
import type { Chain, Element, Parameter, Word } from './syntax.js';

export interface Group {
  /** It is in brackets, not braces. */
  readonly isShared: boolean;
  readonly at: Position;
  readonly chains: readonly WrittenChain[];
}

export type WrittenElement =
  | { readonly kind: 'words'; readonly words: readonly Word[] }
  | { readonly kind: 'groups'; readonly groups: readonly Group[] }
  | {
      readonly kind: 'call';
      readonly name: Word;
      readonly parameters: readonly Parameter[];
      readonly groups: readonly Group[];
    };

export type WrittenChain = readonly WrittenElement[];

/** `head`: nothing feeds the chain. `fed`: something does. `keyed`: it is a fork's branch. */
type Place = 'head' | 'fed' | 'keyed';

interface Draft {
  readonly keys: readonly Word[];
  /** Its sources, which stay in front of shared steps. */
  readonly front: Chain;
  readonly rest: Element[];
}

export function resolveScript(script: Group): Chain {
  const [only, ...others] = script.chains;
  return only && others.length === 0 ? resolveChain(only, true) : resolveBlock([script], true);
}

function resolveChain(chain: WrittenChain, isHead: boolean): Element[] {
  return chain.flatMap((element, index) => resolveElement(element, isHead && index === 0));
}

function resolveElement(element: WrittenElement, isHead: boolean): Chain {
  if (element.kind === 'groups') return resolveBlock(element.groups, isHead);
  if (element.kind === 'words') {
    if (isHead) return [{ kind: 'input', endpoints: element.words }];
    const [endpoint, second] = element.words as [Word, ...Word[]];
    if (second) throw new ScriptError("a sink is one word; quote it, or put '->' or ';' here", second.at);
    return [{ kind: 'output', endpoint }];
  }
  const { name, parameters, groups } = element;
  if (groups.length === 0) return [{ kind: 'step', name, parameters }];
  const { drafts, shared } = combine(groups, 'keyed');
  const branches = drafts.map(({ keys, rest }) => ({ keys, chain: rest }));
  return [{ kind: 'fork', name, parameters, branches, shared }];
}

function resolveBlock(groups: readonly Group[], isHead: boolean): Chain {
  if (groups.every(({ isShared }) => isShared)) {
    const joined = groups.flatMap(({ chains }) => chains.flat());
    return resolveChain(joined, isHead);
  }
  const { drafts } = combine(groups, isHead ? 'head' : 'fed');
  const chains = drafts.map(({ front, rest }) => [...front, ...rest]);
  return [{ kind: 'parallel', at: (groups[0] as Group).at, chains }];
}

function combine(groups: readonly Group[], place: Place): { drafts: Draft[]; shared: Chain } {
  const drafts: Draft[] = [];
  const shared: Element[] = [];
  for (const { isShared, chains, at } of groups) {
    if (isShared) {
      const steps = resolveChain(chains.flat(), false);
      for (const list of [shared, ...drafts.map(({ rest }) => rest)]) list.push(...steps);
    } else {
      const added = chains.map((chain) => draftOf(chain, place));
      extend(drafts, added, shared);
    }
    if (drafts.length + shared.length > DEFAULT_LIMITS.nodes) throw tooLarge(at);
  }
  return { drafts, shared };
}

export function tooLarge(at: Position): ScriptError {
  return new ScriptError(`the pipeline has more than ${DEFAULT_LIMITS.nodes} parts`, at);
}

function draftOf(chain: WrittenChain, place: Place): Draft {
  const [first, ...others] = chain;
  if (place === 'keyed' && first?.kind === 'words' && others.length > 0) {
    return { keys: first.words, front: [], rest: resolveChain(others, false) };
  }
  const rest = resolveChain(chain, place === 'head');
  const [leader] = rest;
  const front = place === 'head' && leader && hasSource(leader) ? rest.splice(0, 1) : [];
  return { keys: leader?.kind === 'input' ? leader.endpoints : [], front, rest };
}

function hasSource(element: Element): boolean {
  if (element.kind !== 'parallel') return element.kind === 'input';
  return element.chains.some(([first]) => first && hasSource(first));
}

/** Each added branch continues the earlier one with the same keys or, without keys, the one at its position. */
function extend(drafts: Draft[], added: readonly Draft[], shared: Chain): void {
  const earlier: (Draft | undefined)[] = [...drafts];
  const keysOf = (draft: Draft): string => JSON.stringify(draft.keys.map(({ text }) => text));
  const isKeyless = ({ keys, front }: Draft): boolean => keys.length + front.length === 0;
  for (const [position, draft] of added.entries()) {
    const isSame = (other: Draft | undefined): boolean =>
      other !== undefined && draft.keys.length > 0 && keysOf(other) === keysOf(draft);
    const index = isKeyless(draft) ? position : earlier.findIndex(isSame);
    const match = earlier[index];
    if (match) {
      match.rest.push(...draft.rest);
      earlier[index] = undefined;
    } else drafts.push({ ...draft, rest: [...shared, ...draft.rest] });
  }
}
