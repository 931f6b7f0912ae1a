import { promisify } from "node:util";
import { gunzip, inflate } from "node:zlib";
import { parseJson } from "../../files/index.ts";
import { ApiError, tooLarge } from "../search/api-error.ts";
import { serverLimits } from "./limits.ts";

const unpackers = new Map([
  ["gzip", promisify(gunzip)],
  ["x-gzip", promisify(gunzip)],
  ["deflate", promisify(inflate)],
]);

async function unpacked(bytes: Buffer, encoding: string): Promise<Buffer> {
  if (bytes.length === 0 || encoding === "" || encoding === "identity") return bytes;
  const unpack = unpackers.get(encoding);
  if (!unpack) throw new ApiError(415, "illegal_argument_exception", "the Content-Encoding must be gzip or deflate");
  try {
    return await unpack(bytes, { maxOutputLength: serverLimits.bodyBytes });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === "ERR_BUFFER_TOO_LARGE"
      ? tooLarge(`the unpacked body is past the limit of ${serverLimits.bodyBytes} bytes`)
      : new ApiError(400, "parsing_exception", `the body is not ${encoding}: ${message}`);
  }
}

/** Undefined for an empty body. */
export async function parseBody(bytes: Buffer, contentEncoding = ""): Promise<unknown> {
  const body = await unpacked(bytes, contentEncoding.trim().toLowerCase());
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(body).trim();
    return text === "" ? undefined : parseJson(text);
  } catch (error) {
    throw new ApiError(400, "parsing_exception", `the body is not JSON: ${(error as Error).message}`);
  }
}
