/** Adds the functions to a Database of better-sqlite3, or to a DatabaseSync of node:sqlite that
 * was opened with `{ allowExtension: true }`. */
export function load(db: { loadExtension(path: string): unknown }): void;

/** The file of the extension, for any program that loads SQLite extensions. */
export function loadablePath(): string;

/** The names of the SQL scripts, such as "gtfs" and "reports". */
export function scripts(): string[];

/** The file of a script. */
export function scriptPath(name: string): string;

/** What `.read sql/NAME.sql` does in the shell. */
export function runScript(db: { exec(sql: string): unknown }, name: string): void;
