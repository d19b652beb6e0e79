import type { Outgoing } from "../chat/adapter.ts";
import type { Reply } from "../chat/reply.ts";
import type { Card, FileLink } from "./wire.ts";

/** Only these are shown. An SVG can hold a script. */
export const isImage = (type: string): boolean => /^image\/(png|jpeg|gif|webp)$/.test(type);

export function fileLink({ name, type }: { name: string; type: string }, url: string): FileLink {
  return { name, url, isImage: isImage(type) };
}

/** For what the page shows straight from the store. */
export function cardOf({ body, actions = [], status, live, isError, asks }: Reply): Card {
  const buttons = actions.map((row) =>
    row.map(({ label, stance, asksFor, ...invocation }) => ({
      label,
      stance,
      asksFor,
      press: { kind: "action", invocation } as const,
    })),
  );
  return { body, buttons, status, live, isError, asks };
}

/** For what the outbox has sent it. */
export function cardOfMessage(ref: string, { buttons, file, notify: _notify, ...rest }: Outgoing): Card {
  return {
    ...rest,
    buttons: buttons.map((row) => row.map(({ id, ...look }) => ({ ...look, press: { kind: "button", buttonId: id } }))),
    file: file && fileLink(file, `/api/messages/${ref}/file`),
  };
}
