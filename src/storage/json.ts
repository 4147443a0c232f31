/** JSON has no `bigint`, so one is stored as `{"$n":"123"}`. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, each: unknown) =>
    typeof each === 'bigint' ? { $n: String(each) } : each,
  );
}

export function fromJson<T>(json: string): T {
  const parsed: unknown = JSON.parse(json);
  return (json.includes('"$n"') ? revive(parsed) : parsed) as T;
}

function revive(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const members = value as Record<string, unknown>;
  if (typeof members.$n === 'string') return BigInt(members.$n);
  for (const key in members) members[key] = revive(members[key]);
  return members;
}
