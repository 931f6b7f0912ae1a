// Piscina tries `require` first, and Node 20 aborts if a thread is ended while it so loads an ES module.

/** The build bundles thread.ts under this name. */
const bundle = "../sift-thread.js";
const tasks: Promise<typeof import("./thread.ts")> = import(bundle);

module.exports = { prepare: tasks.then(({ prepare }) => prepare), sift: tasks.then(({ sift }) => sift) };
