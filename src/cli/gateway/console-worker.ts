import { parentPort, workerData } from 'node:worker_threads';
import { serveConsoleTasks } from '../../console/work/tasks.js';
import { workFolder } from '../../ledger/archive.js';
import { openCatalog } from '../catalog.js';

/** The entry of the console's threads. It is here because `cli` is what hands the console its catalog. */

const home = workerData as string;
if (parentPort) serveConsoleTasks(parentPort, await openCatalog(home), workFolder(home));
