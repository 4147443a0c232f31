/** Wrong usage or config: nothing was wrong with the data. The command line exits 2. */
export class UsageError extends Error {}
