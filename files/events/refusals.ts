// Formats that are known but not read. Each gets one message, and not one for every line.
export const howToConvertEventLogs =
  "Convert a Windows event log with evtx_dump -o jsonl log.evtx, or with Get-WinEvent -Path log.evtx | Export-Csv log.csv";

const binaryFormats: { marks: string[]; offset?: number; reason: string }[] = [
  { marks: ["ElfFile\0"], reason: `it is a binary Windows event log. ${howToConvertEventLogs}` },
  {
    marks: ["LfLe"],
    offset: 4,
    reason: "it is an old Windows event log. Convert it with Get-WinEvent -Oldest -Path log.evt | Export-Csv log.csv",
  },
  { marks: ["PK\x03\x04"], reason: "it is a zip archive or a workbook; unpack it, or save it as CSV" },
  {
    marks: ["\x28\xb5\x2f\xfd", "\xfd7zXZ\0", "BZh91AY", "7z\xbc\xaf"],
    reason: "it is compressed, but not with gzip; unpack it first",
  },
];

export function refuseBinary(start: Buffer): void {
  const text = start.toString("latin1", 0, 8);
  const format = binaryFormats.find(({ marks, offset }) => marks.some((mark) => text.startsWith(mark, offset)));
  if (format) throw new Error(format.reason);
}

export function refuseText(start: string): void {
  // evtx_dump puts a numbered line above each record.
  if (/^\s*(?:Record \d+\s+)?<(?:\?xml|!--|(?:Events?|Objs)[\s>]|[\w:]+(?:\s+xmlns|>\s*<))/.test(start))
    throw new Error(`it is XML, and events are read from JSON, CSV or Zeek's logs. ${howToConvertEventLogs}`);
  if (/^\s*Event\[\d+\]:?\s+Log Name:/.test(start))
    throw new Error(`it is the text that wevtutil prints. ${howToConvertEventLogs}`);
}
