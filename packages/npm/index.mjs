import rail from './index.js';

export const { load, loadablePath, runScript, scriptPath, scripts } = rail;
export default rail;
