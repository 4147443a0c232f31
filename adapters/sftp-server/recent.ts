const MAX_ENTRIES = 10_000;

/** A map whose entries expire and are limited in number, so that no client can make it grow without end. */
export class Recent<T> {
  readonly #entries = new Map<string, { readonly value: T; readonly until: number }>();

  constructor(private readonly lifetimeMs: number) {}

  get(key: string): T | undefined {
    const entry = this.#entries.get(key);
    return entry && entry.until > Date.now() ? entry.value : undefined;
  }

  set(key: string, value: T): void {
    this.#entries.delete(key);
    this.#entries.set(key, { value, until: Date.now() + this.lifetimeMs });
    for (const [oldest, { until }] of this.#entries) {
      if (until > Date.now() && this.#entries.size <= MAX_ENTRIES) break;
      this.#entries.delete(oldest);
    }
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }
}
