import { type MouseEvent, type ReactNode, useState } from "react";
import { apiUrl, newId } from "../data/api.ts";
import { usePage, useStoredState } from "../data/hooks.ts";
import type { ButtonPress, Card, CardButton, FileLink, Invocation } from "../head.ts";
import { Markdown } from "./markdown.tsx";
import { TextForm } from "./text-form.tsx";

/** One of Farhand's own messages, with the same buttons as in any chat. */
export function CardView({ card, children }: { card: Card; children?: ReactNode }): ReactNode {
  const { body, buttons, status, live, opens, file } = card;
  const { sendInput } = usePage();
  const [answerButton, setAnswerButton] = useState<CardButton>();
  const allButtons = buttons.flat();
  const hasButtons = allButtons.length > 0;
  const isBare = body.length === 0 && !file && !hasButtons;
  const onPress = (button: CardButton, event: MouseEvent): void => {
    if (isRepeatedClick(event)) return;
    if (button.asksFor) setAnswerButton(button);
    else sendInput(button.press);
  };
  return (
    <div className={isBare ? "bare" : classOf(card)}>
      {children}
      {body.length > 0 && <Markdown body={body} />}
      {file && <FileView file={file} />}
      {status && <small className={live ? "status live" : "status"}>{status.replace(/^⏳ /, "")}</small>}
      {opens && <a href={`#/session/${opens}`}>Open the session</a>}
      {hasButtons && answerButton && <AnswerForm button={answerButton} close={() => setAnswerButton(undefined)} />}
      {hasButtons && !answerButton && (
        <div className="buttons">
          {allButtons.map((button) => (
            <button
              type="button"
              key={JSON.stringify(button.press)}
              className={button.stance === "accept" ? "primary" : undefined}
              onClick={(event) => onPress(button, event)}
            >
              {button.label}
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

function classOf({ asks, isError }: Card): string {
  if (asks) return "card asks";
  return isError ? "card error" : "card";
}

/** The second click of a double click must not run a command again. */
export function isRepeatedClick({ detail: clickCount }: MouseEvent): boolean {
  return clickCount > 1;
}

/** The text is stored as it is typed, so pressing the same button again restores it. */
function AnswerForm({ button: { press, asksFor = "" }, close }: { button: CardButton; close(): void }): ReactNode {
  const { sendInput } = usePage();
  const [text, setText] = useStoredState(`words ${JSON.stringify(press)}`, "");
  const [id] = useState(newId);
  const send = async (): Promise<void> => {
    const isSent = await sendInput(withText(press, text.trim()), id);
    if (isSent) close();
  };
  return <TextForm label={asksFor} action="Send" text={text} setText={setText} onDone={send} onCancel={close} />;
}

function withText(press: ButtonPress, text: string): ButtonPress {
  if (press.kind === "button") return { ...press, text };
  return { ...press, invocation: { ...press.invocation, args: { ...press.invocation.args, text } } };
}

export function FileView({ file: { name, url, isImage } }: { file: FileLink }): ReactNode {
  const [isMissing, setMissing] = useState(false);
  if (isMissing) return <small>{name} is no longer available.</small>;
  return (
    <a className="file" href={apiUrl(url)} download={name}>
      {isImage ? <img src={apiUrl(url)} alt={name} onError={() => setMissing(true)} /> : name}
    </a>
  );
}

/** A button that runs one of the chat's commands. */
export function CommandButton({
  invocation,
  label,
  children,
}: {
  invocation: Invocation;
  label?: string;
  children: ReactNode;
}): ReactNode {
  const { sendInput } = usePage();
  return (
    <button
      type="button"
      aria-label={label}
      onClick={(event) => {
        if (!isRepeatedClick(event)) sendInput({ kind: "action", invocation });
      }}
    >
      {children}
    </button>
  );
}
