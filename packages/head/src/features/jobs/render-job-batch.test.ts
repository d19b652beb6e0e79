import { expect, it } from "vitest";
import { renderEndedJobs } from "./render-job-batch.ts";

it("offers to wake the agent for a failed job whose wake-up is held", () => {
  const jobs = [
    { jobId: "1", name: "good", state: "done", wakeUp: "held" },
    { jobId: "2", name: "bad", state: "failed", wakeUp: "held" },
  ];
  expect(renderEndedJobs(jobs).actions?.[0]?.[0]).toMatchObject({ command: "look-into", args: { job: "2" } });
});
