/// <reference types="tree-sitter-cli/dsl" />
/* global grammar, seq, choice, repeat, optional, field */

/** @param {RuleOrLiteral} item */
const list = (item) => seq(item, repeat(seq(",", item)));

// `tree-sitter generate --abi 14` makes the `src` folder from this.
module.exports = grammar({
  name: "recipes",
  extras: ($) => [/\s/, $.comment],
  word: ($) => $.identifier,
  rules: {
    book: ($) => repeat(choice($.import, $.recipe)),
    import: ($) => seq("from", field("book", $.identifier), "take", field("name", $.identifier), optional($._alias)),
    _alias: ($) => seq("as", field("alias", $.identifier)),
    recipe: ($) => seq("recipe", field("name", $.identifier), optional($._parameters), "=", list($.ingredient)),
    _parameters: ($) => seq("(", list(field("parameter", $.identifier)), ")"),
    ingredient: ($) => field("name", $.identifier),
    identifier: () => /[a-z_]+/,
    comment: () => /#.*/,
  },
});
