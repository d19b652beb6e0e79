import { type MouseEvent, type ReactNode, useState } from "react";
import { callApi, messageOf } from "../data/api.ts";
import { usePage } from "../data/hooks.ts";
import { ADD_MACHINE, type Feeds, HEALTH, type Invocation, PAIR, REMOVE_MACHINE, UNPAIR } from "../head.ts";
import { CommandButton, isRepeatedClick } from "../parts/card.tsx";
import { argName, CommandDialog, NO_AUTOCORRECT } from "../parts/command-dialog.tsx";
import { Empty, formatDateTime, Page, Scroller, Section } from "../parts/layout.tsx";
import { MachineBadge } from "./machines.tsx";

export function SettingsPage({ settings }: Partial<Pick<Feeds, "settings">>): ReactNode {
  const { showError } = usePage();
  if (!settings) return <Page title="Settings" />;
  const { version, machines, users = [], audit } = settings;
  const signOut = (): Promise<void> =>
    callApi("/api/sign-out", { body: {} }).then(
      () => location.replace("/sign-in"),
      (error: unknown) => showError(messageOf(error)),
    );
  const add = (
    <CommandDialog title="Add a machine" action="Add" command={ADD_MACHINE}>
      <label>
        Name
        <input name={argName(ADD_MACHINE, "name")} placeholder="gpu-1" required {...NO_AUTOCORRECT} />
      </label>
      <label>
        Address
        <input name={argName(ADD_MACHINE, "host")} placeholder="user@host:port (optional)" {...NO_AUTOCORRECT} />
      </label>
    </CommandDialog>
  );
  return (
    <Page
      title="Settings"
      aside={
        <button type="button" onClick={signOut}>
          Sign out
        </button>
      }
    >
      <Section title="Machines" aside={add}>
        <div className="rows">
          {machines.map(({ name, address, state }) => (
            <div key={name} className="row wraps">
              <span className="what">
                <strong className="clipped">{name}</strong>
                <small className="clipped">{address}</small>
              </span>
              <MachineBadge state={state} />
              <div className="buttons">
                <CommandButton invocation={HEALTH.invocation({ machine: name })} label={`Test ${name}`}>
                  Test
                </CommandButton>
                <ConfirmButton verb="Remove" name={name} invocation={REMOVE_MACHINE.invocation({ name })} />
              </div>
            </div>
          ))}
        </div>
      </Section>
      <Section title="Paired users" aside={<CommandButton invocation={PAIR.invocation()}>Invite</CommandButton>}>
        {users.length === 0 && (
          <Empty>Nobody has paired from a chat app yet. Users who are listed in the config are not shown here.</Empty>
        )}
        <div className="rows">
          {users.map(({ id, name, isAdmin, since }) => (
            <div key={id} className="row">
              <span className="what">
                <strong className="clipped">{name}</strong>
                <small className="clipped">
                  {id} · {isAdmin ? "admin" : "user"} since {formatDateTime(since)}
                </small>
              </span>
              <ConfirmButton verb="Unpair" name={name} invocation={UNPAIR.invocation({ user: id })} />
            </div>
          ))}
        </div>
      </Section>
      <Section title="Audit log">
        <Scroller className="card audit">
          <table>
            <thead>
              <tr>
                {["When", "Who", "What", "Outcome", "Details"].map((title) => (
                  <th key={title}>{title}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {audit.map(({ id, at, userName, action, details, outcome }) => (
                <tr key={id}>
                  <td>{formatDateTime(at)}</td>
                  <td>{userName}</td>
                  <td>{action}</td>
                  <td>{outcome}</td>
                  <td>{Object.values(details).join(" · ")}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </Scroller>
      </Section>
      <small>Farhand {version}</small>
    </Page>
  );
}

/** Needs two presses, because a button is easier to hit by mistake than a typed command. */
function ConfirmButton({ verb, name, invocation }: { verb: string; name: string; invocation: Invocation }): ReactNode {
  const { sendInput } = usePage();
  const [isConfirming, setConfirming] = useState(false);
  const press = (event: MouseEvent): void => {
    if (isRepeatedClick(event)) return;
    if (isConfirming) sendInput({ kind: "command", command: invocation.command, args: invocation.args });
    setConfirming(!isConfirming);
  };
  return (
    <button
      type="button"
      className={isConfirming ? "danger" : undefined}
      aria-label={`${isConfirming ? "Really " : ""}${verb} ${name}`}
      onClick={press}
      onBlur={() => setConfirming(false)}
    >
      {isConfirming ? `Really ${verb.toLowerCase()}?` : verb}
    </button>
  );
}
