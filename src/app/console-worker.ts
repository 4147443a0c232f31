import { workerData } from 'node:worker_threads';
import { createConsoleTasks } from '../console/work/tasks.js';
import { serveTasks } from '../gateway/process/workers/pool.js';
import { workFolder } from '../storage/archive/archive.js';
import { createCatalog, type ThreadData } from './catalog.js';
import { createStateTasks } from './state-tasks.js';

/** The entry of the console's threads. */
export default serveTasks(async () => {
  const { home, customFiles } = workerData as ThreadData;
  const fileTasks = await createConsoleTasks(await createCatalog(customFiles), workFolder(home));
  return { ...fileTasks, ...createStateTasks(home) };
});
