import { readDate, type Issue } from '#sdk/format';
import { RESET, TOP_DAY } from './conventions.js';

/**
 * TOP's field edits. They are not field rules, because what a field must hold, and the code of the error,
 * both depend on the record's action.
 */

/** Gives a field of the current record, as text. An amount is given in cents. */
export type Fields = (name: string) => string;
/** Gives an error message, or `undefined` if the value passes. */
export type Test = (value: string, field: Fields) => string | undefined;
/** Error codes by the actions that they are listed for. `*` stands for every action. */
export type Codes = Readonly<Record<string, string>>;
export type Edit = readonly [field: string, codes: Codes, ...tests: Test[]];

export const ADDS = 'AV';
/** The actions that only a type 1 record takes, and that have an error code of their own elsewhere. */
const MONEY_ACTIONS = 'ISY01GR';

function isAction(actions: string, field: Fields): boolean {
  return field('ACTION') !== '' && actions.includes(field('ACTION'));
}

export const required: Test = (value) => (value === '' ? 'is required' : undefined);

export function on(actions: string, test: Test): Test {
  return (value, field) => {
    const problem = isAction(actions, field) ? test(value, field) : undefined;
    return problem && `${problem} for action ${field('ACTION')}`;
  };
}

export function onlyOn(actions: string): Test {
  return (value, field) =>
    value === '' || isAction(actions, field) ? undefined : 'must be blank for this action';
}

/** Like every test but `required`, this lets a blank field pass. */
export function matches(pattern: RegExp, expected: string): Test {
  return (value) => (value === '' || pattern.test(value) ? undefined : `expected ${expected}`);
}

export function oneOf(characters: string): Test {
  return matches(new RegExp(`^[${characters}]$`), `one of ${[...characters].join(' ')}`);
}

export function atLeast(cents: bigint, called: string): Test {
  return (value) => (value === '' || BigInt(value) >= cents ? undefined : `must be at least ${called}`);
}

export function orReset(test: Test): Test {
  return (value, field) => (value === RESET && !isAction(ADDS, field) ? undefined : test(value, field));
}

export const leftJustified = matches(/^[^ !]/, `text that begins with neither a blank nor ${RESET}`);
export const taxId = matches(/^(?!0{9})\d{9}$/, 'nine digits that are not all zeros');
export const blank = matches(/^$/, 'blanks');
export const realDate: Test = (value) =>
  value === '' || readDate(value, TOP_DAY) ? undefined : 'expected a real date as YYYYMMDD';

export const KEY_EDITS: readonly Edit[] = [
  ['AGENCY-ID', { '*': '01 45' }, required, leftJustified],
  ['SITE-ID', { '*': '02 46' }, required, leftJustified],
  ['DEBT-NUMBER', { '*': '03' }, required, leftJustified],
];

export function actionEdit(actions: string): Edit {
  return ['ACTION', { [MONEY_ACTIONS]: '47', D: '43', '*': '23' }, required, oneOf(actions)];
}

/** Adds its field's TOP codes to an error that is found before the edits run, such as a letter in an amount. */
export function addTopCodes(issue: Issue, edits: readonly Edit[], values: object): Issue {
  const [name, codes] = edits.find(([name]) => name === issue.field) ?? [];
  if (!name || !codes) return issue;
  return { ...issue, ...topError(name, issue.message, listCodes(codes, fieldReader(values))) };
}

function fieldReader(values: object): Fields {
  return (name) => String((values as Record<string, string | bigint | null>)[name] ?? '');
}

/** Makes a record type's `check`, which reports the first failed test of each edit. */
export function checkWith(edits: readonly Edit[]): (values: object) => Issue[] {
  const prepared = edits.map(([name, codes, ...tests]) => ({ name, codes, tests }));
  return (values) => {
    const read = fieldReader(values);
    // Nearly every test asks for the action.
    const action = read('ACTION');
    const field: Fields = (name) => (name === 'ACTION' ? action : read(name));
    const issues: Issue[] = [];
    for (const { name, codes, tests } of prepared) {
      const value = field(name);
      let problem: string | undefined;
      for (const test of tests) problem ??= test(value, field);
      if (problem) issues.push(topError(name, problem, listCodes(codes, field)));
    }
    return issues;
  };
}

function listCodes(codes: Codes, field: Fields): string[] {
  return Object.entries(codes).flatMap(([actions, listed]) =>
    actions === '*' || isAction(actions, field) ? listed.split(' ') : [],
  );
}

/** The document lists a field's codes without their meanings, so the message quotes all that can apply. */
export function topError(field: string, problem: string, codes: readonly string[]): Issue {
  const quoted = codes.length > 0 ? ` (TOP error ${codes.join(' or ')})` : '';
  return { severity: 'error', code: codes[0] ?? 'top-edit', field, message: problem + quoted };
}
