import { z } from 'zod';
import { lint } from '../../pipeline/lint/lint.js';
import type { Server } from '../../server/server.js';
import { type Route, route } from '../rest/route.js';
import { declarationsJson } from './declarations.js';
import { scriptSettings } from './inputs.js';

export function editorRoutes({ catalog, clock }: Server): Route[] {
  return [
    route({
      method: 'GET',
      path: '/declarations',
      doc: 'Describes the nodes, handlers and functions that a script may use.',
      handle: () => declarationsJson(catalog),
    }),
    route({
      method: 'POST',
      path: '/lint',
      doc: 'Checks a script without defining or running it.',
      body: z.strictObject({ script: z.string(), ...scriptSettings }),
      handle({ body: { script, vars, dbrps } }) {
        const findings = lint(script, { catalog, clock, ...(vars && { vars }), ...(dbrps && { dbrps }) });
        return {
          valid: findings.every(({ severity }) => severity !== 'error'),
          findings: findings.map((finding) => ({ ...finding, fix: finding.fix || undefined })),
        };
      },
    }),
  ];
}
