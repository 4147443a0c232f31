import { workerData } from 'node:worker_threads';
import { serveTasks } from '../gateway/process/workers/pool.js';
import { createGatewayTasks } from '../gateway/process/workers/tasks.js';
import { createCatalog, type ThreadData } from './catalog.js';

/** The entry of the gateway's worker threads. */
export default serveTasks(async () => {
  const { home, customFiles } = workerData as ThreadData;
  const catalog = await createCatalog(customFiles);
  // Mappings are loaded ahead, so that the first file need not wait for them.
  await catalog.mappings();
  return createGatewayTasks(home, catalog);
});
