/** For a flag that may be repeated. It stands alone because `--version` needs it, and must load little. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
