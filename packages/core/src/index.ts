export { END, type End, WOULD_BLOCK, type WouldBlock } from './sentinel.js';
