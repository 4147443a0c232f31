/* eslint-disable no-control-regex -- control characters are what this file is about */

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const NOT_IN_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const TO_SPELL_OUT = new RegExp(`${NOT_IN_XML.source}|_(?=x[0-9A-Fa-f]{4})`, 'g');

/** Escapes text. Line ends other than LF are written by number, since a parser may turn them into LF. */
export function escapeXml(text: string): string {
  return text.replace(/[&<>"\r\x85\u2028]/g, (character) => {
    const name = Object.keys(ENTITIES).find((entity) => ENTITIES[entity] === character);
    return `&${name ?? `#${character.charCodeAt(0)}`};`;
  });
}

/** Decodes references, or returns `undefined` if the text has a reference that XML itself does not define. */
export function unescapeXml(text: string): string | undefined {
  if (!text.includes('&')) return text;
  let isValid = true;
  const plain = text.replace(
    /&(?:#(\d+|x[\da-fA-F]+);|(amp|lt|gt|quot|apos);)?/g,
    (_, number?: string, name?: string) => {
      if (name) return ENTITIES[name] ?? '';
      const code = Number(`0${number ?? 'none'}`);
      isValid &&= code <= 0x10ffff;
      return isValid ? String.fromCodePoint(code) : '';
    },
  );
  return isValid ? plain : undefined;
}

export function hasControls(text: string): boolean {
  return NOT_IN_XML.test(text);
}

/** XML cannot hold most control characters at all. Office Open XML spells them `_x001F_`, and so do we. */
export function spellControls(text: string): string {
  return text.replace(
    TO_SPELL_OUT,
    (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

export function unspellControls(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** A name without its namespace prefix. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
