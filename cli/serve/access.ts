import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { ApiError } from "../search/api-error.ts";

export function isLoopback(host: string): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

const digestOf = (text: string): Buffer => createHash("sha256").update(text).digest();

export function checkAccess(
  { host = "", authorization = "" }: IncomingHttpHeaders,
  listensOn: string,
  apiKey: string | undefined,
): void {
  // A web page can point its own name at 127.0.0.1, but its requests then still carry that name.
  if (isLoopback(listensOn) && !isLoopback(host.replace(/:\d+$/, "")))
    throw new ApiError(403, "security_exception", "the Host header must name this machine's loopback address");
  if (apiKey === undefined) return;
  const given = /^(?:ApiKey|Bearer) (.+)$/i.exec(authorization)?.[1] ?? "";
  if (!timingSafeEqual(digestOf(given), digestOf(apiKey)))
    throw new ApiError(401, "security_exception", "this server needs the header Authorization: ApiKey <key>");
}
