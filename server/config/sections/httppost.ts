import { isAbsolute } from 'node:path';
import { z } from 'zod';
import { checkHeader } from '../../../pipeline/nodes/outputs/headers.js';
import { checkPostUrl } from '../../../pipeline/nodes/outputs/post-url.js';
import { checkTemplate, firstProblem } from '../checks.js';
import { defineListSection, key } from '../section.js';

const basicAuth = z
  .object({ username: key.text(''), password: key.text('') }, 'expected { username = "..", password = ".." }')
  .default({ username: '', password: '' })
  .meta({ description: 'A name and password, sent if both are set.', secret: true });

export const httppostSection = defineListSection({
  name: 'httppost',
  doc: 'A named endpoint for the post handler and the httpPost node.',
  elementKey: 'endpoint',
  keys: {
    endpoint: key.text('The name by which scripts choose it.'),
    url: key.text('Where to post. It is a template.'),
    headers: key.table('Headers to send.'),
    'basic-auth': basicAuth,
    'alert-template': key.text("A template for an alert's body, instead of the event as JSON."),
    'alert-template-file': key.text('The absolute path of a file that holds that template.'),
    'row-template': key.text("A template for httpPost's body, instead of the rows as JSON."),
    'row-template-file': key.text('The absolute path of a file that holds that template.'),
  },
  check: (post) =>
    firstProblem({
      endpoint: !post.endpoint && 'must not be empty',
      url: post.url ? (checkTemplate(post.url) ?? checkPostUrl(post.url)) : 'must not be empty',
      headers: Object.entries(post.headers)
        .map(([name, value]) => checkHeader(name, value))
        .find(Boolean),
      'alert-template': checkTemplate(post['alert-template']),
      'alert-template-file': checkTemplateFile(post['alert-template-file'], post['alert-template']),
      'row-template': checkTemplate(post['row-template']),
      'row-template-file': checkTemplateFile(post['row-template-file'], post['row-template']),
    }),
});

function checkTemplateFile(file: string, inline: string): string | undefined {
  if (file && inline) return 'give the template or its file, not both';
  return file && !isAbsolute(file) ? 'must be an absolute path' : undefined;
}
