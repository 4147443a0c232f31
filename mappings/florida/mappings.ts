import type { Mapping } from '#sdk/mapping';
import { floridaToFsfn } from './inbound/florida-to-fsfn.js';
import { floridaUnanswered } from './inbound/florida-unanswered.js';
import { fsfnToFlorida } from './outbound/fsfn-to-florida.js';

export const mappings: readonly Mapping[] = [fsfnToFlorida, floridaToFsfn, floridaUnanswered];
