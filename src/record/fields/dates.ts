const TOKEN = /yyyy|yy|MM|dd|DDD|HH|mm|ss/g;
const RANGES = {
  yyyy: [1, 9999],
  yy: [0, 99],
  MM: [1, 12],
  dd: [1, 31],
  DDD: [1, 366],
  HH: [0, 23],
  mm: [0, 59],
  ss: [0, 59],
} as const;

type Token = keyof typeof RANGES;

/** A form such as `yyyy-MM-dd`, taken apart. */
export interface DateForm {
  /** The form with a `0` for each digit. */
  readonly shape: string;
  readonly parts: readonly {
    readonly token: Token;
    readonly index: number;
    readonly min: number;
    readonly max: number;
  }[];
}

export function parseDateForm(form: string): DateForm {
  return {
    shape: form.replace(TOKEN, (token) => '0'.repeat(token.length)),
    parts: Array.from(form.matchAll(TOKEN), ({ 0: text, index }) => {
      const token = text as Token;
      return { token, index, min: RANGES[token][0], max: RANGES[token][1] };
    }),
  };
}

export function isRealDate(text: string, { shape, parts }: DateForm): boolean {
  if (text.replace(/\d/g, '0') !== shape.replace(/\d/g, '0')) return false;
  const found: Partial<Record<Token, number>> = {};
  for (const { token, index, min, max } of parts) {
    const value = (found[token] = Number(text.slice(index, index + token.length)));
    if (value < min || value > max) return false;
  }
  const year = found.yyyy ?? 2000 + (found.yy ?? 0);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = found.MM === 2 && isLeap ? 29 : (COMMON_YEAR[found.MM ?? 1] ?? 0);
  return (found.dd ?? 1) <= lastDay && (found.DDD ?? 1) <= (isLeap ? 366 : 365);
}

/** The days of each month, by its number. */
export const COMMON_YEAR = Uint8Array.of(0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);
