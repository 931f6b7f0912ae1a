// Sends a server many different queries, and prints its memory along the way.
import type { AddressInfo } from "node:net";
import { createServer } from "../cli/serve/server.ts";
import { figure, printTable } from "./report.ts";

const total = Number(process.argv[2] ?? 10_000);
const server = createServer({ paths: ["examples/events.ndjson"], defaults: {}, host: "127.0.0.1" });
await server.listen({ host: "127.0.0.1", port: 0 });
const url = `http://127.0.0.1:${(server.server.address() as AddressInfo).port}/events/_eql/search`;

const rows: string[][] = [];
for (let count = 1; count <= total; count++) {
  const query = `process where process.name : ("tool${count}*", "bash") or field${count} == ${count}`;
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ query }),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  if (count % Math.ceil(total / 10) === 0) rows.push([figure(count), figure(process.memoryUsage.rss() / 1e6)]);
}
await server.close();
printTable("The server, with all its threads", ["different queries", "resident MB"], rows);
