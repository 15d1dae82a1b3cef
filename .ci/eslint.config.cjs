const globals = require("globals");

module.exports = [
  require("@eslint/js").configs.recommended,
  { ignores: ["target/**", "**/fuzz/**"] },
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
];
