/** JSON has no `bigint`, so one is stored as `{"$n":"123"}`. */
export function toJson(value: unknown): string {
  return JSON.stringify(withoutBigints(value));
}

/** Copying first is quicker than a replacer, which `JSON.stringify` would call from native code for every member. */
function withoutBigints(value: unknown): unknown {
  if (typeof value === 'bigint') return { $n: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  const members = value as Record<string, unknown>;
  if (typeof members.toJSON === 'function') return withoutBigints(members.toJSON());
  if (Array.isArray(value)) return value.map(withoutBigints);
  const copy = { ...members };
  for (const key in copy) copy[key] = withoutBigints(copy[key]);
  return copy;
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
