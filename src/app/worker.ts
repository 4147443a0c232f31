import { parentPort, workerData } from 'node:worker_threads';
import { serveTasks } from '../gateway/process/workers/tasks.js';
import { catalogOf, type ThreadData } from './catalog.js';

/** The entry of the gateway's worker threads. It is here because `cli` is what hands the gateway its catalog. */

const { home, siteFiles } = workerData as ThreadData;
const catalog = await catalogOf(siteFiles);
// Loaded before the first file comes, so that it need not wait.
await catalog.mappings();
if (parentPort) serveTasks(parentPort, home, catalog);
