// Loads the SQLite extension sqlite-rail, and its SQL scripts. index.d.ts describes the functions.
'use strict';

const fs = require('node:fs');
const path = require('node:path');

function loadablePath() {
  const file = path.join(__dirname, process.platform === 'win32' ? 'rail.dll' : 'rail.so');
  if (!fs.existsSync(file)) {
    throw new Error(
      `sqlite-rail: ${file} is missing. Install the package that \`make npm\` writes, ` +
        'and keep it out of a bundle.',
    );
  }
  return file;
}

function load(db) {
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      'sqlite-rail: load() needs a database with loadExtension(): a Database of better-sqlite3, ' +
        'or a DatabaseSync of node:sqlite opened with { allowExtension: true }.',
    );
  }
  db.loadExtension(loadablePath());
}

function scripts() {
  const files = fs.readdirSync(path.join(__dirname, 'sql'));
  return files.map((file) => path.basename(file, '.sql')).sort();
}

function scriptPath(name) {
  const stem = String(name).replace(/\.sql$/, '');
  if (!scripts().includes(stem)) {
    throw new RangeError(
      `sqlite-rail: there is no script '${name}'. The scripts are: ${scripts().join(', ')}`,
    );
  }
  return path.join(__dirname, 'sql', `${stem}.sql`);
}

function runScript(db, name) {
  db.exec(fs.readFileSync(scriptPath(name), 'utf8'));
}

module.exports = { load, loadablePath, runScript, scriptPath, scripts };
