import { type KeyboardEvent, type ReactNode, useRef, useState } from "react";
import { newId } from "../data/api.ts";
import { usePage, useStoredState } from "../data/hooks.ts";
import { STOP, size } from "../head.ts";
import { CommandButton } from "../parts/card.tsx";
import { Icon } from "../parts/icon.tsx";
import { useAttachments } from "./attachments.ts";
import { type Suggestion, useSuggestions } from "./completion.ts";

/** On a phone, Enter makes a new line, and the on-screen keyboard stays closed until the user taps the field. */
const hasKeyboard = (): boolean => matchMedia("(hover: hover)").matches;

export function Composer({ isWorking }: { isWorking: boolean }): ReactNode {
  const { id: page, sendInput } = usePage();
  // The idempotency key is stored with the text, so that sending it again after a lost response runs it only once.
  const [draft, setDraft] = useStoredState(`draft ${page}`, { text: "", id: "" });
  const [lastSent, setLastSent] = useStoredState(`last sent ${page}`, "");
  const [selected, setSelected] = useState(-1);
  const [isDismissed, setDismissed] = useState(false);
  const attachments = useAttachments();
  const field = useRef<HTMLTextAreaElement>(null);
  const picker = useRef<HTMLInputElement>(null);
  const suggestions = useSuggestions(isDismissed ? "" : draft.text);
  const files = attachments.all.flatMap(({ ref, ...file }) => (ref ? [{ ref, ...file }] : []));
  const canSend = files.length === attachments.all.length && (draft.text.trim() !== "" || files.length > 0);

  const setText = (text: string): void => {
    setDraft({ text, id: newId() });
    setSelected(-1);
    setDismissed(false);
  };
  const accept = (suggestion: Suggestion): void => {
    setText(suggestion.text);
    field.current?.focus();
  };
  const send = async (): Promise<void> => {
    const { text, id } = draft;
    if (!canSend) return;
    const isSent = await sendInput({ kind: "text", text, files }, `${id}${files[0]?.id ?? ""}`);
    if (!isSent) return;
    setLastSent(text);
    // Keep any text that was typed while the message was being sent.
    setDraft((current) => ({
      text: current.text.startsWith(text) ? current.text.slice(text.length) : current.text,
      id: newId(),
    }));
    attachments.remove(files);
    document.querySelector(".timeline")?.scrollTo(0, 0);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, shiftKey, nativeEvent } = event;
    if (nativeEvent.isComposing || shiftKey) return;
    const isPartialName =
      suggestions.length === 1 && /^\/\S+$/.test(draft.text) && suggestions[0]?.text !== `${draft.text} `;
    const suggestion = suggestions[key === "Tab" || isPartialName ? Math.max(selected, 0) : selected];
    const count = suggestions.length;
    if (key === "ArrowDown" && count > 0) setSelected((selected + 1) % count);
    else if (key === "ArrowUp" && count > 0) setSelected((Math.max(selected, 0) - 1 + count) % count);
    else if (suggestion && (key === "Tab" || key === "Enter")) accept(suggestion);
    else if (key === "Escape") setDismissed(true);
    else if (key === "ArrowUp" && draft.text === "") setText(lastSent);
    else if (key === "Enter" && hasKeyboard()) send();
    else return;
    event.preventDefault();
  };

  return (
    <form
      className={attachments.isDragging ? "composer dropping" : "composer"}
      onSubmit={(event) => {
        event.preventDefault();
        send();
      }}
    >
      {suggestions.length > 0 && (
        <div className="suggestions" id="suggestions" role="listbox" aria-label="Completions">
          {suggestions.map((suggestion, index) => (
            <button
              key={suggestion.text}
              type="button"
              id={`suggestion-${index}`}
              role="option"
              aria-selected={index === selected}
              tabIndex={-1}
              onClick={() => accept(suggestion)}
            >
              <span className="clipped">{suggestion.label}</span>
              <small className="clipped">{suggestion.hint}</small>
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
          aria-controls={suggestions.length > 0 ? "suggestions" : undefined}
          aria-activedescendant={suggestions[selected] && `suggestion-${selected}`}
          onChange={({ target }) => setText(target.value)}
          onKeyDown={onKeyDown}
          onPaste={({ clipboardData }) => {
            if (!clipboardData.getData("text")) attachments.add(clipboardData.files);
          }}
        />
        {isWorking && <CommandButton invocation={STOP.invocation()}>Stop</CommandButton>}
        <button type="submit" className="primary" aria-label="Send" disabled={!canSend}>
          <Icon name="send" />
        </button>
      </div>
    </form>
  );
}
