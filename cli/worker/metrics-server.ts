import { type FastifyInstance, fastify } from "fastify";
import { reasonOf } from "../../files/index.ts";
import { Failure } from "../failure.ts";
import type { Metrics } from "./metrics.ts";
import { log } from "./resources.ts";

export async function serveMetrics(metrics: Metrics, port: number, host = "127.0.0.1"): Promise<FastifyInstance> {
  const server = fastify({ forceCloseConnections: true });
  server.get("/metrics", async (_, reply) => reply.type(metrics.registry.contentType).send(await metrics.text()));
  const url = await server.listen({ host, port }).catch((error) => {
    throw new Failure(`Cannot serve metrics on port ${port} of ${host}: ${reasonOf(error)}`);
  });
  log(`Serving metrics at ${url}/metrics`);
  return server;
}
