import type { ReactNode } from "react";
import { duration } from "../head.ts";
import { Icon } from "./icon.tsx";

const TONES = {
  good: ["connected", "done", "passed", "approved"],
  busy: ["working", "running", "connecting", "ending"],
  attention: ["asking", "waiting", "warned", "unchecked", "revised"],
  bad: ["unreachable", "failed", "timeout", "lost", "broken"],
};

function toneOf(status: string): string {
  return Object.entries(TONES).find(([, statuses]) => statuses.includes(status))?.[0] ?? "neutral";
}

export function Badge({ status, label = status }: { status: string; label?: string }): ReactNode {
  return <span className={`badge ${toneOf(status)}`}>{label}</span>;
}

export function Dot({ status }: { status: string }): ReactNode {
  return <span className={`dot ${toneOf(status)}`} role="img" aria-label={status} />;
}

export function Back({ to }: { to: string }): ReactNode {
  return (
    <a className="button quiet back" href={`#/${to}`} aria-label={`Back to ${to}`}>
      <Icon name="back" />
    </a>
  );
}

export function Page({
  title,
  back,
  aside,
  children,
}: {
  title: string;
  back?: string;
  aside?: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="page">
      <header>
        {back && <Back to={back} />}
        <h1 className="clipped">{title}</h1>
        {aside}
      </header>
      {children}
    </div>
  );
}

export function Section({
  title,
  aside,
  children,
}: {
  title: string;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section aria-label={title}>
      <header>
        <h2>{title}</h2>
        {aside}
      </header>
      {children}
    </section>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

/** Renders nothing while a feed is loading (`undefined`), and a "Not found" page if its item does not exist (`null`). */
export function NotFound({ value, what, back }: { value: null | undefined; what: string; back: string }): ReactNode {
  return (
    value === null && (
      <Page title="Not found" back={back}>
        <Empty>This {what} does not exist. It may have been removed.</Empty>
      </Page>
    )
  );
}

export function Row({
  link,
  title,
  detail,
  note,
  children,
}: {
  link: string;
  title: string;
  detail: string;
  note?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <a className="row" href={`#/${link}`}>
      <span className="what">
        <strong className="clipped">{title}</strong>
        <small className="clipped">{detail}</small>
      </span>
      {note && <small className="note clipped">{note}</small>}
      {children}
    </a>
  );
}

/** A scrolling box that the keyboard can reach. */
export function Scroller({ className = "", children }: { className?: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: Safari does not make a scrolling box focusable by default.
    <div className={`scroller ${className}`} tabIndex={0}>
      {children}
    </div>
  );
}

export function timeAgo(time: number): string {
  return Date.now() - time < 60_000 ? "just now" : `${duration(Date.now() - time)} ago`;
}

export function formatDateTime(time: number | string): string {
  return new Date(time).toLocaleString(undefined, {
    month: "short",
    day: "numeric",
    hour: "2-digit",
    minute: "2-digit",
  });
}
