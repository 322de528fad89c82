import * as rail from './index.js';

export * from './index.js';
export default rail;
