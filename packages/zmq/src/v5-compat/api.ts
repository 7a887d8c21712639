export { version } from '../api.js';
export * from './constants.js';
