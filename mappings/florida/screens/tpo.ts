import { text, type Field } from '#sdk/format';

/** A column of a FLORIDA screen, from section 1.3.7. All are text, and all tell of a child in care. */
export function tpo<N extends string>(name: N, width: number, description: string): Field<Record<N, string>> {
  return text(name, width, { personal: true, description });
}
