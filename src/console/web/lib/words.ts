const NUMBERS = new Intl.NumberFormat('en-US');
const SIZES = ['kB', 'MB', 'GB', 'TB'];

export function number(value: number | null | undefined): string {
  return value === null || value === undefined ? '–' : NUMBERS.format(value);
}

export function plural(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Formats decimal text as dollars. It never parses the amount, since a float could change it. */
export function dollars(amount: string): string {
  const [, sign = '', whole = '', rest = ''] = /^(-?)(\d*)(.*)$/.exec(amount) ?? [];
  return `${sign}$${whole.replace(/\B(?=(\d{3})+$)/g, ',')}${rest}`;
}

export function size(bytes: number): string {
  const step = Math.min(SIZES.length, Math.floor(Math.log10(bytes) / 3));
  return step < 1 ? plural(bytes, 'byte') : `${(bytes / 1000 ** step).toFixed(1)} ${SIZES[step - 1]}`;
}

/** Escapes control characters. Partners choose file names, and such a character could hide or reorder the words around it. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (mark) => `\\u{${mark.charCodeAt(0).toString(16)}}`);
}

/** `sign-in-failed` as `Sign in failed`. */
export function label(key: string): string {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll('-', ' ');
}

/** Capitalizes one of the gateway's messages, unless it begins with a name, such as a file's. */
export function sentence(message: string): string {
  return visible(message).replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
}

export function span(start: number, length: number): string {
  return length === 1 ? String(start) : `${start}–${start + length - 1}`;
}
