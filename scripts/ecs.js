// Reduces @elastic/ecs (14 MB) to the names, types and listed values of its fields, so that the package need not depend on it.
import { copyFileSync, writeFileSync } from "node:fs";
import ecs from "@elastic/ecs";

export function writeEcs(folder) {
  const fields = Object.values(ecs.EcsFlat);
  const types = {};
  for (const { flat_name, type } of fields) (types[type] ??= []).push(flat_name);
  const arrays = fields.filter(({ normalize }) => normalize.includes("array")).map(({ flat_name }) => flat_name);
  const multiFields = fields.flatMap(({ multi_fields = [] }) => multi_fields.map(({ flat_name }) => flat_name));
  const values = Object.fromEntries(
    fields
      .map((field) => [field.flat_name, field.allowed_values?.map(({ name }) => name) ?? field.expected_values])
      .filter(([, listed]) => listed),
  );
  const source = `Field names, types and values from @elastic/ecs ${ecs.EcsVersion}, by Elastic; see ecs.LICENSE and ecs.NOTICE.txt`;
  writeFileSync(`${folder}/ecs.json`, JSON.stringify({ source, types, arrays, multiFields, values }));
  for (const name of ["LICENSE", "NOTICE.txt"])
    copyFileSync(`node_modules/@elastic/ecs/${name}`, `${folder}/ecs.${name}`);
}
