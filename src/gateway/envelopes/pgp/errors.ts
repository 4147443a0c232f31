/** The file is at fault, and trying again will not help: it is damaged, or not from or for the keys given. */
export class PgpError extends Error {}
