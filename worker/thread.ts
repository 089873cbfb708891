/** The entry point of a pool's threads. */
export { runTask as default } from './run-task.js';
