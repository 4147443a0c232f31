export * from '../../storage/database/home-lock.js';
