// Runs on every host, so it may use only ES2020. It restarts from a snapshot before each event.
export function runSuite(modules, inputs) {
  const results = modules.map((module, index) => {
    const matches = [];
    const start = (state) => module.createDetector({ state, onMatch: (match) => matches.push(match) });
    let detector = start();
    for (const event of inputs[index]) {
      detector = start(detector.snapshot());
      detector.push(event);
    }
    detector.end();
    return matches;
  });
  return JSON.stringify(results);
}
