/** The pages send this header with every request, which a page of another site cannot. */
export const PAGE_HEADER = 'x-crossdock-request';

/** Its value when a page only keeps itself fresh, which must not keep a session alive. */
export const REFRESH = 'refresh';
