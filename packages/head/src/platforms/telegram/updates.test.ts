import { expect, it } from "vitest";
import { toIncoming, Update } from "./updates.ts";

const person = (id: number) => ({ id, is_bot: false, first_name: "" });
const read = (fields: object) => {
  const message = { message_id: 1, chat: { id: 2, type: "private" }, from: person(2), ...fields };
  return toIncoming(Update.parse({ update_id: 1, message }), { id: 9, username: "bot" })?.content;
};
const BLOCKS = [
  {
    type: "paragraph",
    text: ["See ", { type: "url", text: { type: "bold", text: "this" }, url: "https://a.example" }],
  },
  { type: "list", items: [{ label: "1.", blocks: [{ type: "paragraph", text: "first" }] }] },
  { type: "pre", text: "make" },
  { type: "table", cells: [[{ text: "a" }, { text: "b" }]] },
];

it.each([
  [{ rich_message: { blocks: BLOCKS } }, "See this (https://a.example)\n1. first\n```\nmake\n```\na | b"],
  [{ text: "fix this", reply_to_message: { from: person(3), text: "Error\nat 1" } }, "> Error\n> at 1\n\nfix this"],
  [{ text: "why?", reply_to_message: { from: person(9), text: "all" }, quote: { text: "part" } }, "> part\n\nwhy?"],
  [{ text: "go on", reply_to_message: { from: person(9), text: "all" } }, "go on"],
  [{ text: "/stop", reply_to_message: { from: person(3), text: "a" } }, "/stop"],
  [{ text: "read it", entities: [{ type: "text_link", url: "https://a.example" }] }, "read it\nhttps://a.example"],
])("passes a message's text, quotes and links to the agent: %#", (fields, text) =>
  expect(read(fields)).toMatchObject({ text }),
);
