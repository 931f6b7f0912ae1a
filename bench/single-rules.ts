/** Just the fields that the rules below read. */
export interface EcsEvent {
  event?: { category?: string[]; code?: string; action?: string };
  process?: { name?: string; command_line?: string; executable?: string; pid?: number; parent?: { name?: string } };
  file?: { path?: string; extension?: string };
  dll?: { name?: string };
  registry?: { path?: string };
  destination?: { port?: number };
  user?: { name?: string };
}

/** A test that every contender can express. `has` is for an array; a RegExp stands for a wildcard or ignored case. */
export type Test = [
  field: string,
  operator: "has" | "is" | "isNot" | "in" | "above" | "matches" | "matchesNot",
  operand: unknown,
];

export interface SingleRule {
  name: string;
  eql: string;
  /** As a programmer who knows the events' shape would write it: no dotted keys, no arrays of unknown place. */
  byHand(event: EcsEvent): boolean | undefined;
  tests: Test[];
}

export const simpleRule = 'process where process.name : "cmd.exe"';
export const simpleSequence = `sequence by host.id with maxspan=5m [${simpleRule}] [network where true]`;

const of = (category: string): Test => ["event.category", "has", category];
const shells = ["cmd.exe", "powershell.exe", "pwsh.exe", "wscript.exe", "cscript.exe", "bash"];
const shellSet = new Set(shells);

export const singleRules: SingleRule[] = [
  {
    name: "equality",
    eql: 'process where process.name == "powershell.exe"',
    byHand: (e) => e.event?.category?.includes("process") && e.process?.name === "powershell.exe",
    tests: [of("process"), ["process.name", "is", "powershell.exe"]],
  },
  {
    name: "ignoring case",
    eql: 'process where process.name : "winword.exe"',
    byHand: (e) => e.event?.category?.includes("process") && e.process?.name?.toLowerCase() === "winword.exe",
    tests: [of("process"), ["process.name", "matches", /^winword\.exe$/i]],
  },
  {
    name: "list",
    eql: `process where process.name in (${shells.map((name) => `"${name}"`).join(", ")})`,
    byHand: (e) => e.event?.category?.includes("process") && shellSet.has(e.process?.name ?? ""),
    tests: [of("process"), ["process.name", "in", shells]],
  },
  {
    name: "prefix",
    eql: 'file where file.path : "c:\\\\users\\\\*"',
    byHand: (e) => e.event?.category?.includes("file") && /^c:\\users\\/i.test(e.file?.path ?? ""),
    tests: [of("file"), ["file.path", "matches", /^c:\\users\\/i]],
  },
  {
    name: "suffix",
    eql: 'library where dll.name : "*32.dll"',
    byHand: (e) => e.event?.category?.includes("library") && /32\.dll$/i.test(e.dll?.name ?? ""),
    tests: [of("library"), ["dll.name", "matches", /32\.dll$/i]],
  },
  {
    name: "substring",
    eql: 'registry where registry.path : "*\\\\currentversion\\\\run*"',
    byHand: (e) => e.event?.category?.includes("registry") && /\\currentversion\\run/i.test(e.registry?.path ?? ""),
    tests: [of("registry"), ["registry.path", "matches", /\\currentversion\\run/i]],
  },
  {
    name: "wildcards",
    eql: 'registry where registry.path : "*\\\\services\\\\*\\\\imagepath"',
    byHand: (e) =>
      e.event?.category?.includes("registry") && /\\services\\.*\\imagepath$/is.test(e.registry?.path ?? ""),
    tests: [of("registry"), ["registry.path", "matches", /\\services\\.*\\imagepath$/is]],
  },
  {
    name: "regex",
    eql: 'process where process.command_line regex ".*[0-9]+[.][0-9]+[.][0-9]+[.][0-9]+.*"',
    byHand: (e) => e.event?.category?.includes("process") && /\d\.\d+\.\d+\.\d/.test(e.process?.command_line ?? ""),
    tests: [of("process"), ["process.command_line", "matches", /\d\.\d+\.\d+\.\d/]],
  },
  {
    name: "numbers",
    eql: "network where destination.port in (445, 3389, 5985)",
    byHand(e) {
      if (!e.event?.category?.includes("network")) return false;
      const port = e.destination?.port;
      return port === 445 || port === 3389 || port === 5985;
    },
    tests: [of("network"), ["destination.port", "in", [445, 3389, 5985]]],
  },
  {
    name: "comparison",
    eql: "any where process.pid > 9000",
    byHand: (e) => (e.process?.pid ?? 0) > 9000,
    tests: [["process.pid", "above", 9000]],
  },
  {
    name: "parent and child",
    eql: 'process where process.parent.name == "cmd.exe" and process.name != "conhost.exe"',
    byHand: (e) =>
      e.event?.category?.includes("process") &&
      e.process?.parent?.name === "cmd.exe" &&
      e.process.name !== "conhost.exe",
    tests: [of("process"), ["process.parent.name", "is", "cmd.exe"], ["process.name", "isNot", "conhost.exe"]],
  },
  {
    name: "exclusion",
    eql: 'file where file.extension in ("exe", "dll") and not process.executable : "c:\\\\windows\\\\*"',
    byHand: (e) =>
      e.event?.category?.includes("file") &&
      (e.file?.extension === "exe" || e.file?.extension === "dll") &&
      !/^c:\\windows\\/i.test(e.process?.executable ?? ""),
    tests: [
      of("file"),
      ["file.extension", "in", ["exe", "dll"]],
      ["process.executable", "matchesNot", /^c:\\windows\\/i],
    ],
  },
];
