import type { JSX } from 'preact';
import { Search } from '../../components/search.js';
import { searchGlob } from '../../format.js';
import { useParameter } from '../../state/address.js';

/** As globs. */
export function useAlertFilters(): { id: string; task: string; topic: string } {
  return {
    id: searchGlob(useParameter('id')),
    task: searchGlob(useParameter('task')),
    topic: searchGlob(useParameter('topic')),
  };
}

export function AlertFilters(): JSX.Element {
  return (
    <search class="filters">
      <Search name="id" label="Filter by alert" />
      <Search name="task" label="Filter by task" />
      <Search name="topic" label="Filter by topic" />
    </search>
  );
}
