import type { JSX } from 'preact';
import { send } from '../api/request.js';
import { keepLogin, loginOf } from '../api/session.js';
import { type Entered, Field, Form } from '../components/form.js';
import { Page } from '../components/layout.js';

async function logIn(entered: Entered): Promise<void> {
  const login = loginOf(entered('name'), entered('password'));
  // Unlike a ping, this also tells a user who lacks the permission.
  await send('tasks', { query: { limit: 1, fields: 'id' }, login });
  keepLogin(login);
}

export function LoginPage(): JSX.Element {
  return (
    <main class="login">
      <div class="card padded stack">
        <Page title="Log in" note="Farad keeps your login for this tab only.">
          <Form submit="Log in" onSubmit={logIn}>
            <Field name="name" label="Name" login="username" isRequired />
            <Field name="password" label="Password" login="current-password" isRequired />
          </Form>
        </Page>
      </div>
    </main>
  );
}
