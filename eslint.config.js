import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default [
  { ignores: ["dist/", "test/fixtures/", "examples/generated/"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts", "**/*.tsx"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    files: ["runtime/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: [{ regex: "^[^.]|/(compiler|files|cli)/" }] }],
      "no-restricted-syntax": [
        "error",
        {
          selector: "AssignmentExpression[left.type=MemberExpression] > :function",
          message:
            "V8 puts such a function among its old objects, where it keeps all that it can reach alive for long.",
        },
      ],
    },
  },
];
