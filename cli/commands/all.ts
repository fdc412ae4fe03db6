import { aboutCommands } from './about.js';
import { backtest } from './backtest.js';
import { cluster } from './cluster.js';
import { completionCommands } from './completion.js';
import { copyCommands } from './copy.js';
import { defineCommands } from './define.js';
import { deleteCommands } from './delete.js';
import { deliveryCommands } from './deliveries.js';
import { doctor } from './doctor.js';
import { fmt } from './fmt.js';
import { groupCommands } from './groups.js';
import { lint } from './lint.js';
import { onCallCommands } from './on-call.js';
import { operationCommands } from './operations.js';
import { recordingCommands } from './recordings.js';
import { replayCommands } from './replays.js';
import type { Command } from './support/command.js';
import { taskCommands } from './tasks.js';
import { test } from './test.js';
import { topicCommands } from './topics.js';
import { userCommands } from './users.js';

/** In the order of the help. */
export const COMMANDS: readonly Command[] = [
  ...defineCommands,
  ...taskCommands,
  ...groupCommands,
  doctor,
  ...copyCommands,
  fmt,
  lint,
  test,
  backtest,
  ...recordingCommands,
  ...replayCommands,
  ...topicCommands,
  ...onCallCommands,
  ...deliveryCommands,
  ...userCommands,
  ...deleteCommands,
  cluster,
  ...operationCommands,
  ...completionCommands(() => COMMANDS),
  ...aboutCommands(() => COMMANDS),
];
