/** A route that has had no node for this long is taken by any that can, whatever its share. */
const OVERDUE_MS = 1_500;

interface Load {
  readonly nodes: number;
  readonly routes: number;
  /** How many of them this node has. */
  readonly own: number;
  /** The names of those that no node has. */
  readonly free: readonly string[];
}

/** Spreads the routes evenly over the nodes. Only the locks decide who runs a route, so a mistake here is harmless. */
export class Balancer {
  private nodes = 1;
  private freeSinceMs = new Map<string, number>();

  /** How many routes to take now or, if it is negative, to give up. */
  change({ nodes, routes, own, free }: Load, nowMs = performance.now()): number {
    const hasGrown = nodes > this.nodes;
    this.nodes = nodes;
    this.freeSinceMs = new Map(free.map((name) => [name, this.freeSinceMs.get(name) ?? nowMs]));
    const room = Math.ceil(routes / Math.max(1, nodes)) - own;
    // Routes are given up only when a node joins. Otherwise one that no other node can run would go to and fro for ever.
    if (hasGrown && room < 0) return room;
    const overdue = [...this.freeSinceMs.values()].filter((since) => nowMs - since >= OVERDUE_MS).length;
    return Math.min(free.length, Math.max(room, overdue));
  }
}
