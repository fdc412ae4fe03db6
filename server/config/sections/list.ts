import { authSection, tlsSection } from '../../access/sections.js';
import { clusterSection } from '../../cluster/section.js';
import { externalSections } from '../../external/sections.js';
import { handlers } from '../../handlers/list.js';
import { inputSections } from '../../inputs/sections.js';
import { journalSection } from '../../journal/section.js';
import { loadSections } from '../../load/sections.js';
import { operationsSections } from '../../operations/sections.js';
import { replaySection } from '../../recordings/section.js';
import { udfSections } from '../../udf/sections.js';
import type { Section } from '../section.js';
import { alertSection } from './alert.js';
import { configOverrideSection } from './config-override.js';
import { deadmanSection } from './deadman.js';
import { functionsSection } from './functions.js';
import { httpSection } from './http.js';
import { httppostSection } from './httppost.js';
import { influxdbSection } from './influxdb.js';
import { limitsSection } from './limits.js';
import { loggingSection } from './logging.js';
import { topLevel } from './top-level.js';

/** The sections that the API can change while the server runs. None of them names a program to run. */
export const overridableSections: readonly Section[] = [
  influxdbSection,
  httppostSection,
  ...handlers.flatMap(({ section }) => section ?? []),
  ...externalSections,
];

/** In the order in which they are printed. */
export const sections: readonly Section[] = [
  topLevel,
  httpSection,
  limitsSection,
  tlsSection,
  authSection,
  loggingSection,
  journalSection,
  clusterSection,
  alertSection,
  deadmanSection,
  configOverrideSection,
  functionsSection,
  replaySection,
  ...operationsSections,
  ...loadSections,
  ...inputSections,
  ...udfSections,
  ...overridableSections,
];
