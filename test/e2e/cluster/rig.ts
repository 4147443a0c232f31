import { expect } from 'vitest';
import { eventually, Home } from '../../gateway/rig.js';
import { MOVE } from '../../gateway/samples.js';
import { scratchDatabase } from '../../support/database.js';

export type Node = ReturnType<Home['start']>;

/** Duplicates are allowed, so that a file that was received twice would be seen to go twice. */
export function lane(name: string) {
  return {
    from: { ...MOVE.from, folder: `in/${name}` },
    duplicates: 'allow',
    to: { folder: `out/${name}`, tag: true },
  };
}

export async function sharedHome(routes: object, rest: object = {}, given?: string) {
  const url = given ?? (await scratchDatabase());
  return Object.assign(new Home(routes, { ...rest, ledger: { url } }), { url });
}

/** The routes that a node has now, by its own log. */
export function routesOf(node: Node) {
  const held = new Set<string>();
  for (const [, verb, route = ''] of node
    .output()
    .matchAll(/this node (has taken|has lost|gives) route ([\w-]+)/g)) {
    if (verb === 'has taken') held.add(route);
    else held.delete(route);
  }
  return [...held].sort();
}

/** Waits until each node has this many routes. */
export function untilShared(nodes: readonly Node[], each: number) {
  return eventually(() =>
    expect(
      nodes.map((node) => routesOf(node).length),
      nodes.map((node) => node.output()).join('\n'),
    ).toEqual(nodes.map(() => each)),
  );
}

export function untilDelivered(home: Home, count: number) {
  return eventually(async () => expect(await home.statuses()).toEqual(Array(count).fill('delivered')));
}

export const namesOf = (partner: { taken(): { name: string }[] }) => partner.taken().map(({ name }) => name);
