const TOKEN = /\*+|\?|\[!?[^\]]+\]|\{[^{}]*\}|[^]/gu;

/** A shell's pattern for a file name: `*`, `?`, `[0-9]`, `[!x]` and `{TXT,txt}`. Throws on a backward range. */
export function patternToRegExp(pattern: string): RegExp {
  return new RegExp(`^${sourceOf(pattern)}$`, 'su');
}

function sourceOf(pattern: string): string {
  return pattern.replace(TOKEN, (token) => {
    const inner = token.slice(1, -1);
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    if (inner && token.startsWith('[')) return `[${escape(inner).replace(/^!/, '^')}]`;
    if (inner && token.startsWith('{')) return `(?:${inner.split(',').map(sourceOf).join('|')})`;
    return escape(token);
  });
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
