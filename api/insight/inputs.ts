import { z } from 'zod';
import { taskVars } from '../../pipeline/graph/task-vars.js';
import { omissible } from '../common.js';

/** What a script needs besides its text. */
export const scriptSettings = {
  vars: omissible(taskVars),
  dbrps: omissible(
    z.array(z.object({ db: z.string().min(1, 'must not be empty'), rp: z.string().default('') })),
  ),
};
