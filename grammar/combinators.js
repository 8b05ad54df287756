// Shapes that many rules share.

const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));
const elements = (rule) => seq(separated(';', rule), optional(';'));
const parenthesized = (...rules) => seq('(', ...rules, ')');
const bracketed = (...rules) => choice(seq('(', ...rules, ')'), seq('[', ...rules, ']'), seq('{', ...rules, '}'));
const qualified = ($, name) => seq(optional($._qualifier), name);
const anyToken = (words) => (words.length === 1 ? words[0] : choice(...words));
const attributes = ($) => repeat($.item_attribute);

module.exports = { separated, elements, parenthesized, bracketed, qualified, anyToken, attributes };
