import type { ReactNode } from "react";
import { count, duration, HEALTH, type MachineRow, type Sample, size } from "../head.ts";
import { CommandButton } from "../parts/card.tsx";
import { Badge } from "../parts/layout.tsx";

const SERIES = [
  ["gpuLoad", "GPU load"],
  ["gpuMemory", "GPU memory"],
  ["load", "CPU load"],
] as const;
const gibibytes = (mebibytes: number): number => Math.round(mebibytes / 1024);

export function MachineBadge({ state }: Pick<MachineRow, "state">): ReactNode {
  return <Badge status={state} label={state === "idle" ? "not in use" : state} />;
}

export function Machines({ machines }: { machines: readonly MachineRow[] }): ReactNode {
  const idle = machines.filter(({ state }) => state === "idle");
  const used = machines.filter(({ state }) => state !== "idle");
  return (
    <>
      {used.length > 0 && (
        <div className="grid">
          {used.map((machine) => (
            <Machine key={machine.name} {...machine} />
          ))}
        </div>
      )}
      {idle.length > 0 && (
        <div className="buttons">
          <small>These machines are not in use. Press one to check it:</small>
          {idle.map(({ name }) => (
            <CommandButton key={name} invocation={HEALTH.invocation({ machine: name })} label={`Connect to ${name}`}>
              {name}
            </CommandButton>
          ))}
        </div>
      )}
    </>
  );
}

function Machine({ name, address, state, problem, host, gpus, samples }: MachineRow): ReactNode {
  const memory =
    host &&
    `${count(host.cpus, "core")} · ${size(host.memoryFree * 2 ** 20)} of ${size(host.memoryTotal * 2 ** 20)} free`;
  const isConnected = state === "connected";
  return (
    <article className="card machine" aria-label={name}>
      <header>
        <h3 className="clipped">{name}</h3>
        <MachineBadge state={state} />
      </header>
      <small>{(isConnected && memory) || address}</small>
      {problem && <p className="problem">{problem}</p>}
      {state === "unreachable" && (
        <div className="buttons">
          <CommandButton invocation={HEALTH.invocation({ machine: name })}>Try again</CommandButton>
        </div>
      )}
      {isConnected && <LoadChart samples={samples} />}
      {isConnected &&
        gpus.map(({ uuid, index, model, memoryUsed = 0, memoryTotal, isFree, job, users }) => (
          <div key={uuid} className="share">
            <small className="clipped">
              {index} · {model.replace(/^NVIDIA /, "")}
            </small>
            <small className={isFree ? "free" : "clipped"}>
              {isFree
                ? "free"
                : [job ?? users.join(", "), memoryTotal && `${gibibytes(memoryUsed)}/${gibibytes(memoryTotal)} GiB`]
                    .filter(Boolean)
                    .join(" · ")}
            </small>
            {memoryTotal && <progress aria-label={`Memory of GPU ${index}`} value={memoryUsed} max={memoryTotal} />}
          </div>
        ))}
    </article>
  );
}

function LoadChart({ samples }: { samples: readonly Sample[] }): ReactNode {
  const first = samples[0];
  const last = samples.at(-1);
  if (!first || !last) return null;
  const span = last.at - first.at;
  const series = SERIES.filter(([field]) => last[field] !== undefined);
  // A single sample is drawn as a flat line across the chart.
  const pointsOf = (field: (typeof SERIES)[number][0]): string =>
    (span > 0 ? samples : [last, last])
      .map((sample, index) => {
        const x = 100 * (span > 0 ? (sample.at - first.at) / span : index);
        const y = 31 - 30 * (sample[field] ?? 0);
        return `${x},${y}`;
      })
      .join(" ");
  return (
    <figure className="history">
      <svg viewBox="0 0 100 32" preserveAspectRatio="none" aria-hidden="true">
        {series.map(([field], index) => (
          <g key={field} className={`series-${SERIES.findIndex(([each]) => each === field)}`}>
            {index === 0 && <polygon points={`0,32 ${pointsOf(field)} 100,32`} />}
            <polyline points={pointsOf(field)} />
          </g>
        ))}
      </svg>
      <figcaption className="legend">
        {SERIES.map(
          ([field, title], index) =>
            last[field] !== undefined && (
              <small key={field} className={`series-${index}`}>
                {title} {Math.round(100 * last[field])}%
              </small>
            ),
        )}
        {span > 0 && <small>last {duration(span)}</small>}
      </figcaption>
    </figure>
  );
}
