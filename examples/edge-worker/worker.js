// Refuses HTTP requests that match a pack. Build the pack beside this file, then deploy the two:
//
//   eqlc examples/edge-worker/rules -o examples/edge-worker/pack.js
import { createDetector } from "./pack.js";

let matchedRules = [];

// One detector for the life of the isolate, so that a sequence can span requests.
const detector = createDetector({ maxKeys: 10_000, onMatch: ({ rule }) => matchedRules.push(rule) });

function decoded(text) {
  // Byte by byte, so that one malformed escape cannot hide the rest.
  return text.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

function eventOf(request) {
  const url = new URL(request.url);
  return {
    "@timestamp": Date.now(),
    event: { category: "web" },
    http: { request: { method: request.method } },
    url: { path: decoded(url.pathname), query: decoded(url.search.slice(1).replaceAll("+", " ")) },
    source: { ip: request.headers.get("cf-connecting-ip") },
    user_agent: { original: request.headers.get("user-agent") },
  };
}

export default {
  fetch(request) {
    matchedRules = [];
    detector.push(eventOf(request));
    if (matchedRules.length > 0) return Response.json({ refusedBy: matchedRules }, { status: 403 });
    return new Response("Welcome\n");
  },
};
