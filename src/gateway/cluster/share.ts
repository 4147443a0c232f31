/** A route that has had no node for this long is taken by any that can, whatever its share. */
const OVERDUE_MS = 1_500;

export interface Count {
  readonly nodes: number;
  readonly routes: number;
  /** How many of them this node has. */
  readonly held: number;
  /** The names of those that no node has. */
  readonly free: readonly string[];
}

/** Spreads the routes over the nodes by their number. Only the locks decide who has one, so this may be wrong safely. */
export class Share {
  private nodes = 1;
  private freeSinceMs = new Map<string, number>();

  /** How many routes to take now or, if it is negative, to give up. */
  change({ nodes, routes, held, free }: Count, nowMs = performance.now()): number {
    const hasGrown = nodes > this.nodes;
    this.nodes = nodes;
    this.freeSinceMs = new Map(free.map((name) => [name, this.freeSinceMs.get(name) ?? nowMs]));
    const room = Math.ceil(routes / Math.max(1, nodes)) - held;
    // Only for a newcomer, or a route that the others cannot take would be given up and taken back for ever.
    if (hasGrown && room < 0) return room;
    const overdue = [...this.freeSinceMs.values()].filter((since) => nowMs - since >= OVERDUE_MS).length;
    return Math.min(free.length, Math.max(room, overdue));
  }
}
