import type { JSX } from 'preact';
import { session } from '../api/session.js';
import { Mark } from './marks.js';

export function FirstSteps({ hasPoints }: { hasPoints: boolean }): JSX.Element {
  const server = new URL('.', location.href).href;
  const login = session.value.isNeeded ? '-u NAME ' : '';
  return (
    <section class="card padded stack first-steps">
      <h2>From nothing to a first alert</h2>
      <ol>
        <li class="stack tight">
          <h3>1. Send a point</h3>
          <pre>{`curl ${login}'${server}write?db=telegraf&rp=autogen' \\\n  -d 'cpu,host=web-1 usage_user=95'`}</pre>
          <p role="status">
            {hasPoints ? (
              <Mark tone="OK">Points have arrived</Mark>
            ) : (
              <Mark tone="none">Waiting for the first point</Mark>
            )}
          </p>
          <details>
            <summary>Or from Telegraf</summary>
            <pre>{`[[outputs.influxdb]]\n  urls = ["${server.slice(0, -1)}"]\n  database = "telegraf"\n  retention_policy = "autogen"`}</pre>
          </details>
        </li>
        <li class="stack tight">
          <h3>2. Write a rule</h3>
          <p class="muted">
            The editor starts from what you have sent, and shows what a rule would have done before it pages
            anyone.
          </p>
          <p>
            <a class="button primary" href="#/new-task">
              New task
            </a>
          </p>
        </li>
      </ol>
    </section>
  );
}
