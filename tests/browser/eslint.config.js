// Run from the top of the repository, as tests/browser/run does: ESLint looks at nothing above its folder.

import js from "@eslint/js";
import globals from "globals";

const MARKUP = "/^(innerHTML|outerHTML|insertAdjacentHTML|dangerouslySetInnerHTML)$/";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "no-var": "error", "prefer-const": "error", semi: "error" } },
  {
    files: ["src/web/assets/scripts/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-syntax": ["error", { selector: `Identifier[name=${MARKUP}]`, message: "Titles must stay text." }],
    },
  },
  { files: ["tests/browser/**/*.js", "benches/page/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
