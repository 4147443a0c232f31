export * from '../retry.js';
