import { type ReactNode, useState } from "react";
import { call, messageOf } from "../data/api.ts";
import { usePage } from "../data/hooks.ts";
import type { Feeds } from "../head.ts";
import { CommandButton } from "../parts/card.tsx";
import { AS_TYPED, CommandDialog } from "../parts/command-dialog.tsx";
import { Empty, moment, Page, Scroller, Section } from "../parts/layout.tsx";
import { MachineBadge } from "./machines.tsx";

export function SettingsPage({ settings }: Partial<Pick<Feeds, "settings">>): ReactNode {
  const { complain } = usePage();
  if (!settings) return <Page title="Settings" />;
  const { version, machines, users = [], audit } = settings;
  const signOut = (): Promise<void> =>
    call("/api/sign-out", { body: {} }).then(
      () => location.replace("/sign-in"),
      (error: unknown) => complain(messageOf(error)),
    );
  const add = (
    <CommandDialog title="Add a machine" action="Add" command="add-machine">
      <label>
        Name
        <input name="name" placeholder="gpu-1" required {...AS_TYPED} />
      </label>
      <label>
        Address
        <input name="host" placeholder="user@host:port (optional)" {...AS_TYPED} />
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
                <CommandButton command="health" args={{ machine: name }} label={`Test ${name}`}>
                  Test
                </CommandButton>
                <Twice verb="Remove" name={name} command="remove-machine" args={{ name }} />
              </div>
            </div>
          ))}
        </div>
      </Section>
      <Section
        title="Paired users"
        aside={
          <CommandButton command="pair" args={{}}>
            Invite
          </CommandButton>
        }
      >
        {users.length === 0 && (
          <Empty>Nobody has paired from a chat app. Those whom the config lists are not shown here.</Empty>
        )}
        <div className="rows">
          {users.map(({ id, name, isAdmin, since }) => (
            <div key={id} className="row">
              <span className="what">
                <strong className="clipped">{name}</strong>
                <small className="clipped">
                  {id} · {isAdmin ? "admin" : "user"} since {moment(since)}
                </small>
              </span>
              <Twice verb="Unpair" name={name} command="unpair" args={{ user: id }} />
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
                  <td>{moment(at)}</td>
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

/** A command that is typed in full in a chat takes two presses here. */
function Twice({
  verb,
  name,
  command,
  args,
}: {
  verb: string;
  name: string;
  command: string;
  args: Record<string, string>;
}): ReactNode {
  const { say } = usePage();
  const [isArmed, setArmed] = useState(false);
  const press = ({ detail: clicks }: { detail: number }): void => {
    if (clicks > 1) return;
    if (isArmed) say({ kind: "command", command, args });
    setArmed(!isArmed);
  };
  return (
    <button
      type="button"
      className={isArmed ? "danger" : undefined}
      aria-label={`${isArmed ? "Really " : ""}${verb} ${name}`}
      onClick={press}
      onBlur={() => setArmed(false)}
    >
      {isArmed ? `Really ${verb.toLowerCase()}?` : verb}
    </button>
  );
}
