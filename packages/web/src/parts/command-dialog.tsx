import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { newId } from "../data/api.ts";
import { useChoices, usePage } from "../data/hooks.ts";
import { Icon } from "./icon.tsx";

interface Props {
  title: string;
  action: string;
  command: string;
  /** Fields named as the command's arguments. */
  children: ReactNode;
}

/** A button that opens a form for one of the chat's commands. */
export function CommandDialog({ title, action, command, children }: Props): ReactNode {
  const { say } = usePage();
  // New each time that it is opened. However often the form is then sent, the head runs it once.
  const [id, setId] = useState<string>();
  const [isUnsent, setUnsent] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  // The form outlasts its closing, so a mistake in it can be mended.
  useEffect(() => {
    id && dialog.current?.showModal();
  }, [id]);
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const fields = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()] as const);
    const isSent = await say(
      { kind: "command", command, args: Object.fromEntries(fields.filter(([, value]) => value)) },
      id,
    );
    setUnsent(!isSent);
    if (isSent) form.closest("dialog")?.close();
  };
  return (
    <>
      <button type="button" className="primary" onClick={() => setId(newId())}>
        <Icon name="add" />
        {title}
      </button>
      {id && (
        <dialog ref={dialog} aria-label={title}>
          <form
            onSubmit={(event) => {
              event.preventDefault();
              submit(event.currentTarget);
            }}
          >
            <h2>{title}</h2>
            {children}
            {isUnsent && (
              <p className="problem" role="alert">
                The head did not get it. Try again.
              </p>
            )}
            <div className="buttons">
              <button type="submit" className="primary">
                {action}
              </button>
              <button type="button" onClick={({ currentTarget }) => currentTarget.closest("dialog")?.close()}>
                Cancel
              </button>
            </div>
          </form>
        </dialog>
      )}
    </>
  );
}

export const AS_TYPED = { autoCapitalize: "off", autoCorrect: "off", autoComplete: "off", spellCheck: false } as const;

/** The machine, the folder and the mode, as `/start` offers them. */
export function PlaceFields(): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const [path, setPath] = useState("");
  const list = useId();
  const machines = useChoices({ command: "start", option: "machine", args: {} });
  const machine = chosen ?? machines[0]?.value ?? "";
  const folders = useChoices(machine ? { command: "start", option: "path", args: { machine, path } } : undefined);
  const modes = useChoices({ command: "start", option: "mode", args: {} });
  return (
    <>
      <label>
        Machine
        <select name="machine" value={machine} required onChange={({ target }) => setChosen(target.value)}>
          {machines.map(({ value }) => (
            <option key={value}>{value}</option>
          ))}
        </select>
      </label>
      <label>
        Folder
        <input
          name="path"
          list={list}
          placeholder="~/project, or a git URL"
          required
          value={path}
          onChange={({ target }) => setPath(target.value)}
          {...AS_TYPED}
        />
      </label>
      <datalist id={list}>
        {folders.map(({ value }) => (
          <option key={value} value={value} />
        ))}
      </datalist>
      <label>
        Mode
        <select name="mode">
          <option value="">The usual one</option>
          {modes.map(({ value, label }) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </label>
    </>
  );
}
