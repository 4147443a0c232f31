import { parentPort, workerData } from 'node:worker_threads';
import { serveConsoleTasks } from '../console/work/tasks.js';
import { workFolder } from '../storage/archive/archive.js';
import { catalogOf, type ThreadData } from './catalog.js';

/** The entry of the console's threads. It is here because `cli` is what hands the console its catalog. */

const { home, siteFiles } = workerData as ThreadData;
if (parentPort) serveConsoleTasks(parentPort, await catalogOf(siteFiles), workFolder(home));
