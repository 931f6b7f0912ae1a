// Refuses HTTP requests that match a pack. Build the pack beside this file, then deploy the two:
//
//   eqlc examples/edge-worker/rules -o examples/edge-worker/pack.js
import { createDetector } from "./pack.js";

let matches = [];

// One detector for the life of the isolate, so that a sequence can span requests.
const detector = createDetector({ maxKeys: 10_000, onMatch: (match) => matches.push(match) });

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
    const event = eventOf(request);
    matches = [];
    // One clock stamps every event here, so advance() can vouch for it, however long the isolate was idle.
    // Events that bring the times of other hosts call for elapse() instead, as in examples/agent.
    detector.advance(event["@timestamp"]);
    detector.push(event);
    // A ![..] window that has closed meanwhile concerns an earlier request, and is no reason to refuse this one.
    const refusedBy = [];
    for (const match of matches) {
      if (match.events.includes(event)) refusedBy.push(match.rule);
      else console.log(JSON.stringify(match));
    }
    if (refusedBy.length > 0) return Response.json({ refusedBy }, { status: 403 });
    return new Response("Welcome\n");
  },
};
