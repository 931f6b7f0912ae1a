import Fastify, { type FastifyError, type FastifyInstance, type FastifyReply, type FastifyRequest } from "fastify";
import type { CompileOptions } from "../../compiler/index.ts";
import type { SiftOptions } from "../sift/index.ts";
import { toJson } from "../output/json.ts";
import { reportError } from "../output/messages.ts";
import { ApiError, type ApiProblem, badArgument } from "../search/api-error.ts";
import { applyFilterPath } from "../search/filter-path.ts";
import { checkAccess } from "./access.ts";
import { parseBody } from "./body.ts";
import { serverLimits } from "./limits.ts";
import { addRoutes } from "./routes.ts";

export interface ServerOptions {
  paths: string[];
  defaults: CompileOptions;
  reading?: SiftOptions;
  host: string;
  apiKey?: string;
}

function problemOf(error: FastifyError | ApiError): ApiProblem {
  if (error instanceof ApiError) return error.problem;
  const { statusCode: status = 500, message } = error;
  if (status === 413)
    return {
      status,
      type: "illegal_argument_exception",
      reason: `the body is past the limit of ${serverLimits.bodyBytes} bytes`,
    };
  if (status === 415)
    return { status, type: "media_type_header_exception", reason: "the Content-Type must be application/json" };
  if (status < 500) return { status, type: "illegal_argument_exception", reason: message };
  // A search is aborted when its client has left.
  if (error.name !== "AbortError") reportError(`A request failed: ${message}`);
  return { status, type: "exception", reason: "the search failed; the server's log has the cause" };
}

function isPretty({ query }: FastifyRequest): boolean {
  // A request whose URL is malformed has no query.
  return ["", "true"].includes((query as Record<string, string> | null)?.pretty ?? "false");
}

function sendError(error: FastifyError | ApiError, request: FastifyRequest, reply: FastifyReply): void {
  const { status, type, reason } = problemOf(error);
  if (status === 401) reply.header("WWW-Authenticate", "ApiKey");
  reply
    .code(status)
    .type("application/json")
    .send(toJson({ error: { root_cause: [{ type, reason }], type, reason }, status }, isPretty(request)));
}

export function createServer({ paths, defaults, reading = {}, host, apiKey }: ServerOptions): FastifyInstance {
  const server = Fastify({
    bodyLimit: serverLimits.bodyBytes,
    requestTimeout: 60_000,
    forceCloseConnections: true,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: sendError,
  });
  // Elasticsearch takes a body with GET.
  server.addHttpMethod("GET", { hasBody: true, overrideExisting: true } as { hasBody: boolean });
  server.removeAllContentTypeParsers();
  server.addContentTypeParser(
    ["application/json", "application/vnd.elasticsearch+json"],
    { parseAs: "buffer" },
    ({ headers }: FastifyRequest, bytes: Buffer) => parseBody(bytes, headers["content-encoding"]),
  );
  server.addHook("onRequest", async ({ headers }, reply) => {
    // The official clients refuse a server without this.
    reply.header("X-Elastic-Product", "Elasticsearch");
    checkAccess(headers, host, apiKey);
  });
  server.addHook("preSerialization", async (request, reply, response) => {
    const { filter_path } = request.query as Record<string, string | undefined>;
    reply.serializer((filtered) => toJson(filtered, isPretty(request)));
    return applyFilterPath(response, filter_path);
  });
  server.setErrorHandler(sendError);
  server.setNotFoundHandler(({ method, url }) => {
    throw badArgument(
      `no handler found for uri [${url}] and method [${method}]; this server answers only /<index>/_eql/search and /_eql/search/<id>`,
    );
  });
  addRoutes(server, paths, defaults, reading);
  return server;
}
