/** The pages send this header with every request, which a page of another site cannot. */
export const PAGE_HEADER = 'x-crossdock-request';

/** The header's value when a page refreshes itself, which must not keep a session alive. */
export const REFRESH = 'refresh';
