export type { RouteContext, Services } from '../route-context.js';
