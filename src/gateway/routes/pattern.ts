export { patternToRegExp } from './route.js';
