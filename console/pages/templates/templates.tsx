import type { JSX } from 'preact';
import { read } from '../../api/request.js';
import { TEMPLATE_FIELDS, templateList } from '../../api/tasks.js';
import { Empty, Loaded, Page } from '../../components/layout.js';
import { Moment } from '../../components/marks.js';
import { PagedTable, usePage } from '../../components/paged-table.js';
import { hrefOf } from '../../state/address.js';
import { useLive } from '../../state/live.js';

export function TemplatesPage(): JSX.Element {
  const query = { ...usePage(), fields: TEMPLATE_FIELDS };
  const live = useLive((signal) => read(templateList, 'templates', signal, query), query);
  const add = (
    <a class="button primary" href="#/new-template">
      New template
    </a>
  );
  return (
    <Page title="Templates" actions={add}>
      <Loaded live={live}>
        {({ templates }) => (
          <PagedTable
            rows={templates}
            keyOf={({ id }) => id}
            empty={
              <Empty title="No templates">
                A template is a script that many tasks share, each with its own vars.
              </Empty>
            }
            columns={[
              {
                title: 'Template',
                kind: 'main',
                cell: ({ id, error }) => (
                  <>
                    <strong>
                      <a href={hrefOf(['templates', id])}>{id}</a>
                    </strong>
                    <p class="message">{error}</p>
                  </>
                ),
              },
              { title: 'Type', kind: 'narrow', cell: ({ type }) => type },
              { title: 'Changed', kind: 'narrow', cell: ({ modified }) => <Moment time={modified} /> },
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}
