import { type ReactNode, useEffect, useId, useRef, useState } from "react";
import { newId } from "../data/api.ts";
import { useChoices, usePage } from "../data/hooks.ts";
import { type CommandRef, START } from "../head.ts";
import { Icon } from "./icon.tsx";

interface Props {
  title: string;
  action: string;
  command: CommandRef<string>;
  /** The form's fields. Each has the name of one of the command's arguments. */
  children: ReactNode;
}

/** A button that opens a form for one of the chat's commands. */
export function CommandDialog({ title, action, command, children }: Props): ReactNode {
  const { sendInput } = usePage();
  // The idempotency key is new each time the dialog opens, so the command runs once however often the form is sent.
  const [id, setId] = useState<string>();
  const [hasFailed, setFailed] = useState(false);
  const dialog = useRef<HTMLDialogElement>(null);
  // The form stays mounted after the dialog closes, so the user can open it again and correct a mistake.
  useEffect(() => {
    if (id) dialog.current?.showModal();
  }, [id]);
  const submit = async (form: HTMLFormElement): Promise<void> => {
    const fields = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()] as const);
    const isSent = await sendInput(
      { kind: "command", command: command.name, args: Object.fromEntries(fields.filter(([, value]) => value)) },
      id,
    );
    setFailed(!isSent);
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
            {hasFailed && (
              <p className="problem" role="alert">
                Farhand did not receive the form. Try again.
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

/** Returns `name`, and makes the compiler check that the command has an argument of that name. */
export function argName<Arg extends string>(_command: CommandRef<Arg>, name: NoInfer<Arg>): Arg {
  return name;
}

export const NO_AUTOCORRECT = {
  autoCapitalize: "off",
  autoCorrect: "off",
  autoComplete: "off",
  spellCheck: false,
} as const;

/** Fields for the machine, the folder and the mode, with the choices that `/start` offers. `/workflow` uses the same names. */
export function LocationFields(): ReactNode {
  const [chosenMachine, setChosenMachine] = useState<string>();
  const [path, setPath] = useState("");
  const list = useId();
  const machines = useChoices({ command: START.name, option: argName(START, "machine"), args: {} });
  const machine = chosenMachine ?? machines[0]?.value ?? "";
  const folders = useChoices(
    machine ? { command: START.name, option: argName(START, "path"), args: { machine, path } } : undefined,
  );
  const modes = useChoices({ command: START.name, option: argName(START, "mode"), args: {} });
  return (
    <>
      <label>
        Machine
        <select
          name={argName(START, "machine")}
          value={machine}
          required
          onChange={({ target }) => setChosenMachine(target.value)}
        >
          {machines.map(({ value }) => (
            <option key={value}>{value}</option>
          ))}
        </select>
      </label>
      <label>
        Folder
        <input
          name={argName(START, "path")}
          list={list}
          placeholder="~/project, or a git URL"
          required
          value={path}
          onChange={({ target }) => setPath(target.value)}
          {...NO_AUTOCORRECT}
        />
      </label>
      <datalist id={list}>
        {folders.map(({ value }) => (
          <option key={value} value={value} />
        ))}
      </datalist>
      <label>
        Mode
        <select name={argName(START, "mode")}>
          <option value="">Default</option>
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
