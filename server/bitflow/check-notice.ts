// How `bitflow-pipeline` tells the process agent that it has started up and found no fault in its script.

/** The environment variable that asks for the notice. */
export const CHECK_NOTICE_VARIABLE = 'BITFLOW_CHECK_NOTICE';

/** It goes to standard error. With `-capabilities`, it shows that the program gives such notices. */
export const CHECK_NOTICE = 'bitflow-pipeline: checked\n';

export function askingForNotice(): NodeJS.ProcessEnv {
  return { ...process.env, [CHECK_NOTICE_VARIABLE]: '1' };
}
