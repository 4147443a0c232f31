import { toFinding } from '../../common/errors/findings.js';
import type { RunResult } from './result.js';

export const EMPTY_RESULT: RunResult = {
  status: 'ok',
  skippable: false,
  read: 0,
  used: 0,
  filtered: 0,
  rejected: 0,
  written: 0,
  findings: [],
  findingCounts: [],
  inputs: [],
  outputs: [],
  reports: [],
  figures: {},
};

/** The result for a file that is bad as a whole, in the form that every other result has. */
export function failedResult(file: string, code: string, message: string): RunResult {
  return {
    ...EMPTY_RESULT,
    status: 'held',
    findings: [toFinding({ file }, { severity: 'error', code, message })],
    findingCounts: [{ severity: 'error', code, field: null, count: 1 }],
  };
}
