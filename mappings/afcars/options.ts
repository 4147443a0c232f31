import { option } from '../shared/federal/options.js';

/** The settings of `check`, and of the mapping too. */
export const OPTIONS = {
  state: option.state,
  /** Regular, subsequent or test. */
  submission: option.oneOf('R', 'S', 'T'),
  mode: option.oneOf('NDM', 'SIM'),
  agencyCodes: option.listOf(option.matching(/^\d{5}$/, 'a five-digit code')),
};
