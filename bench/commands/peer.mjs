// Runs one round of whole_job.py's work in one peer, and prints the seconds of each step as JSON.
// Usage: node peer.mjs polars|duckdb FOLDER STEPS, where STEPS is version, job or stored.
import { rmSync, statSync } from "node:fs";

const [name, folder, steps] = process.argv.slice(2);
const path = (file) => `${folder}/${file}`;

/** @param {() => unknown} work @returns {Promise<number>} */
async function seconds(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function polars() {
  const pl = (await import("nodejs-polars")).default;
  // Categories group faster than strings, and a given schema spares the inference.
  const symbol = pl.Categorical;
  const scan = (file, schema) => pl.scanCSV(path(file), { schema });
  const trades = (file) => scan(file, { at: pl.Int64, symbol, id: pl.Int32 });
  // The quotes are in time order, so only the trades are sorted.
  const join = async (quotes, file, output) => {
    const joined = trades(file).sort("at").joinAsof(quotes, {
      leftOn: "at", rightOn: "time", by: "symbol", checkSortedness: false });
    (await joined.collect()).writeCSV(path(output));
  };
  const stored = path("quotes.parquet");
  return {
    version: () => ({ version: `nodejs-polars ${pl.version}` }),
    async job() {
      let quotes;
      const load = await seconds(async () => {
        quotes = await scan("quotes.csv",
          { time: pl.Int64, symbol, cents: pl.Int32, size: pl.Int32 }).collect();
      });
      const joining = await seconds(() => join(quotes.lazy(), "trades.csv", "joined.csv"));
      // The job needs no file, so writing one for the probes is not timed.
      if (!statSync(stored, { throwIfNoEntry: false })) quotes.writeParquet(stored);
      return { load, join: joining, bytes: statSync(stored).size };
    },
    stored: async () => ({
      probes: await seconds(() => join(pl.scanParquet(stored), "probes.csv", "probed.csv")) }),
  };
}

async function duckdb() {
  const { DuckDBInstance, version } = await import("@duckdb/node-api");
  const quoted = (file) => `'${path(file).replaceAll("'", "''")}'`;
  const csv = (file, columns) =>
    `read_csv(${quoted(file)}, header = true, auto_detect = false, columns = {${columns}})`;
  const open = async (options) => {
    const instance = await DuckDBInstance.create(path("quotes.duckdb"), options);
    const connection = await instance.connect();
    // Else a small table of probes is joined by a loop, which is far slower here.
    await connection.run("SET asof_loop_join_threshold = 0");
    return { connection, close: () => { connection.closeSync(); instance.closeSync(); } };
  };
  const join = async (connection, file, output) => {
    await connection.run("SET preserve_insertion_order = false");
    await connection.run(`COPY (
        SELECT t."at", t.symbol, t.id, q.time, q.cents, q.size
        FROM ${csv(file, "'at': 'BIGINT', 'symbol': 'VARCHAR', 'id': 'INTEGER'")} t
        ASOF LEFT JOIN quotes q ON t.symbol = q.symbol AND t."at" >= q.time
      ) TO ${quoted(output)} (HEADER)`);
  };
  return {
    version: () => ({ version: `DuckDB ${version()}` }),
    async job() {
      rmSync(path("quotes.duckdb"), { force: true });
      let database;
      const load = await seconds(async () => {
        database = await open({});
        await database.connection.run(`CREATE TABLE quotes AS FROM ${csv("quotes.csv",
          "'time': 'BIGINT', 'symbol': 'VARCHAR', 'cents': 'INTEGER', 'size': 'INTEGER'")}`);
      });
      const joining = await seconds(() => join(database.connection, "trades.csv", "joined.csv"));
      database.close();
      return { load, join: joining, bytes: statSync(path("quotes.duckdb")).size };
    },
    stored: async () => ({
      probes: await seconds(async () => {
        const { connection } = await open({ access_mode: "READ_ONLY" });
        await join(connection, "probes.csv", "probed.csv");
      }),
    }),
  };
}

const peer = await { polars, duckdb }[name]();
console.log(JSON.stringify(await peer[steps]()));
