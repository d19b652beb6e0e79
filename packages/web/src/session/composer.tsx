import { type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import { newId } from "../data/api.ts";
import { useKept, usePage } from "../data/hooks.ts";
import { size } from "../head.ts";
import { CommandButton } from "../parts/card.tsx";
import { Icon } from "../parts/icon.tsx";
import { useAttachments } from "./attachments.ts";
import { type Offer, useOffers } from "./completion.ts";

/** On a phone, Enter makes a new line, and the keyboard stays down until it is wanted. */
const hasKeyboard = (): boolean => matchMedia("(hover: hover)").matches;

export function Composer({ isWorking }: { isWorking: boolean }): ReactNode {
  const { id: page, say } = usePage();
  // The id stays with the words, so that sending them again after a lost answer runs them once.
  const [draft, setDraft] = useKept(`draft ${page}`, { text: "", id: "" });
  const [lastSent, setLastSent] = useKept(`last sent ${page}`, "");
  const [chosen, setChosen] = useState(-1);
  const [isDismissed, setDismissed] = useState(false);
  const attachments = useAttachments();
  const field = useRef<HTMLTextAreaElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const offers = useOffers(isDismissed ? "" : draft.text);
  const files = attachments.all.flatMap(({ ref, ...file }) => (ref ? [{ ref, ...file }] : []));
  const canSend = files.length === attachments.all.length && (draft.text.trim() !== "" || files.length > 0);

  const write = (text: string): void => {
    setDraft({ text, id: newId() });
    setChosen(-1);
    setDismissed(false);
  };
  const take = (offer: Offer): void => {
    write(offer.text);
    field.current?.focus();
  };
  const send = async (): Promise<void> => {
    const { text, id } = draft;
    if (!canSend || !(await say({ kind: "text", text, files }, `${id}${files[0]?.id ?? ""}`))) return;
    setLastSent(text);
    // What was typed meanwhile stays.
    setDraft((now) => ({ text: now.text.startsWith(text) ? now.text.slice(text.length) : now.text, id: newId() }));
    attachments.remove(files);
    document.querySelector(".timeline")?.scrollTo(0, 0);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, nativeEvent } = event;
    if (nativeEvent.isComposing || shiftKey) return;
    const isHalfName = offers.length === 1 && /^\/\S+$/.test(draft.text) && offers[0]?.text !== `${draft.text} `;
    const offer = offers[key === "Tab" || isHalfName ? Math.max(chosen, 0) : chosen];
    const step = offers.length > 0 && { ArrowDown: 1, ArrowUp: -1 }[key];
    if (step) setChosen((Math.max(chosen, step > 0 ? -1 : 0) + step + offers.length) % offers.length);
    else if (offer && (key === "Tab" || key === "Enter")) take(offer);
    else if (key === "Escape") setDismissed(true);
    else if (key === "ArrowUp" && draft.text === "") write(lastSent);
    else if (key === "Enter" && hasKeyboard()) send();
    else return;
    event.preventDefault();
  };

  return (
    <form
      className={attachments.isOver ? "composer dropping" : "composer"}
      onSubmit={(event) => {
        event.preventDefault();
        send();
      }}
    >
      {offers.length > 0 && (
        <div className="offers" id="offers" role="listbox" aria-label="Completions">
          {offers.map((offer, index) => (
            <button
              key={offer.text}
              type="button"
              id={`offer-${index}`}
              role="option"
              aria-selected={index === chosen}
              tabIndex={-1}
              onClick={() => take(offer)}
            >
              <span className="clipped">{offer.label}</span>
              <small className="clipped">{offer.hint}</small>
            </button>
          ))}
        </div>
      )}
      {attachments.all.length > 0 && (
        <div className="buttons">
          {attachments.all.map((file) => (
            <button
              key={file.id}
              type="button"
              aria-label={`Remove ${file.name}`}
              onClick={() => attachments.remove([file])}
            >
              <span className="clipped">{file.name}</span>
              <small>{file.ref ? size(file.size) : "uploading…"}</small>
              <Icon name="close" />
            </button>
          ))}
        </div>
      )}
      <div className="line">
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ target }) => {
            attachments.add(target.files);
            target.value = "";
          }}
        />
        <button type="button" className="quiet" aria-label="Attach files" onClick={() => picker.current?.click()}>
          <Icon name="add" />
        </button>
        <textarea
          ref={field}
          rows={1}
          aria-label="Message"
          placeholder={isWorking ? "Queue a message" : "Message, or / for commands"}
          value={draft.text}
          aria-autocomplete="list"
          aria-controls={offers.length > 0 ? "offers" : undefined}
          aria-activedescendant={offers[chosen] && `offer-${chosen}`}
          onChange={({ target }) => write(target.value)}
          onKeyDown={onKeyDown}
          onPaste={({ clipboardData }) => clipboardData.getData("text") || attachments.add(clipboardData.files)}
        />
        {isWorking && (
          <CommandButton command="stop" args={{}}>
            Stop
          </CommandButton>
        )}
        <button type="submit" className="primary" aria-label="Send" disabled={!canSend}>
          <Icon name="send" />
        </button>
      </div>
    </form>
  );
}
