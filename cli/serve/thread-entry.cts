// Piscina tries `require` first, and Node 20 aborts if a thread is ended while it so loads an ES module.
const tasks = import("./tasks.ts");

module.exports = { compile: tasks.then(({ compile }) => compile), search: tasks.then(({ search }) => search) };
