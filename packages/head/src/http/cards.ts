import type { Outgoing } from "../chat/adapter.ts";
import type { Reply } from "../chat/reply.ts";
import type { Card, FileLink } from "./wire.ts";

/** Only these types are shown inline. SVG is left out because it can contain scripts. */
export const isImage = (type: string): boolean => /^image\/(png|jpeg|gif|webp)$/.test(type);

export function fileLink({ name, type }: { name: string; type: string }, url: string): FileLink {
  return { name, url, isImage: isImage(type) };
}

/** Converts a reply that is rendered directly from the store. Its buttons carry their invocations. */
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

/** Converts a message that the outbox has sent to the page. Its buttons carry the ids of stored buttons. */
export function cardOfMessage(ref: string, { buttons, file, notify: _notify, ...rest }: Outgoing): Card {
  return {
    ...rest,
    buttons: buttons.map((row) =>
      row.map(({ id, ...appearance }) => ({ ...appearance, press: { kind: "button", buttonId: id } })),
    ),
    file: file && fileLink(file, `/api/messages/${ref}/file`),
  };
}
