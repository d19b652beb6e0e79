import * as z from "zod";
import type { AgentCommand, Model } from "../driver.ts";
import { JsonProcess } from "../json-process.ts";

const TIMEOUT_MS = 15_000;
const Initialized = z.object({
  response: z.object({
    response: z.object({ models: z.array(z.object({ value: z.string(), displayName: z.string() })) }),
  }),
});

/** Starts a separate process for the list. No model is called. */
export function listModels(command: AgentCommand): Promise<Model[]> {
  return new Promise((resolve, reject) => {
    const args = ["-p", "--input-format", "stream-json", "--output-format", "stream-json", "--verbose"];
    const child = new JsonProcess(command, args, {
      lineTooLong: () => {},
      message: (data) => {
        const models = Initialized.safeParse(data).data?.response.response.models;
        if (!models) return;
        resolve(models.map(({ value, displayName }) => ({ name: value, title: displayName })));
        child.close();
      },
    });
    const limit = setTimeout(() => child.kill(), TIMEOUT_MS);
    void child.exited.then(({ description }) => {
      clearTimeout(limit);
      reject(new Error(`it ${description}`));
    });
    child.send({ type: "control_request", request_id: "models", request: { subtype: "initialize" } });
  });
}
