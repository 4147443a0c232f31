import type { Item } from '../../record/layout/layout.js';
import { formatDate, readDate } from './dates.js';

const PARTS: Readonly<Record<string, RegExp>> = {
  century: /yyyy/,
  year: /yy/,
  month: /MM|DDD/,
  day: /dd|DDD/,
  hour: /HH/,
  minute: /mm/,
  second: /ss/,
};

export function dateRuleOf({
  rules,
}: Item): { readonly date: string; readonly orZeros?: boolean } | undefined {
  return rules?.find((rule) => 'date' in rule);
}

/** The parts of a date that one form shows and the other does not give. A conversion would have to invent them. */
export function partsLacking(from: string, to: string): string[] {
  return Object.entries(PARTS).flatMap(([part, token]) => (token.test(to) && !token.test(from) ? part : []));
}

/** Blanks and zeros both say that there is no date. */
export function isNoDate(text: string): boolean {
  return !/[1-9a-z]/i.test(text);
}

export function noDate(form: string, orZeros = false): string {
  return orZeros ? form.replace(/[a-z]/gi, '0') : '';
}

/** A date or time in another form, or `undefined` if it is no real one. */
export function convertDate(
  text: string,
  from: string,
  to: string,
  centuryStart?: number,
): string | undefined {
  const part = (token: string): string | undefined =>
    from.includes(token) ? text.slice(from.indexOf(token), from.indexOf(token) + token.length) : undefined;
  const time = ['HH', 'mm', 'ss'].map((token) => part(token) ?? '00').join(':');
  const day = readDate(...withFullYear(text, from, centuryStart));
  const isTime = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d$/.test(time);
  return day !== undefined && isTime ? formatDate(`${day}T${time}`, to) : undefined;
}

function withFullYear(text: string, form: string, centuryStart?: number): [text: string, form: string] {
  const at = form.indexOf('yy');
  // A leap year, so that every day of a form without a year is a real one.
  if (at < 0) return [`${text}2000`, `${form}yyyy`];
  if (form.includes('yyyy') || centuryStart === undefined) return [text, form];
  const year = centuryStart + ((Number(text.slice(at, at + 2)) - (centuryStart % 100) + 100) % 100);
  return [`${text.slice(0, at)}${year}${text.slice(at + 2)}`, form.replace('yy', 'yyyy')];
}
