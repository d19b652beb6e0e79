import { join } from "node:path";
import Sqlite from "better-sqlite3";
import type { Page } from "playwright-core";
import { follow, press, shows, startSession, write } from "../support/browser.ts";
import { card, standInForNvidia } from "../support/nvidia-smi.ts";
import { prepareRuns } from "../workflows/setup.ts";
import { fixedPort } from "./port.ts";

const TRAIN = `import torch

def train(model, loader, epochs):
    optimizer = torch.optim.AdamW(model.parameters(), lr=3e-3)
    for epoch in range(epochs):
        for batch in loader:
            loss = model(batch).loss
            loss.backward()
            optimizer.step()
            optimizer.zero_grad()
`;
const ANSWER = [
  "The loss spikes because the gradients are never clipped, and the rate is high for AdamW. I have changed both in `train.py`:",
  "```python\\nloss.backward()\\ntorch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)\\noptimizer.step()\\n```",
  "| Run | Rate | Loss at step 2,000 |\\n| --- | --- | --: |\\n| before | 3e-3 | 7.41 |\\n| after | 3e-4 | **2.18** |",
].join("\\n\\n");
const EDIT =
  "sed -i -e s/3e-3/3e-4/ -e '/backward/a\\            torch.nn.utils.clip_grad_norm_(model.parameters(), 1.0)' train.py";

function scriptFor(step: string, prompt: string) {
  if (step === "plan") {
    return "MOCK_SAY 1. Save the optimizer's state beside each checkpoint.\\n2. Add `--resume` to `train.py`.\\n3. Test that a resumed run matches an unbroken one.";
  }
  if (step) return "MOCK_RUN echo 'echo 4' > add.sh\nMOCK_SAY Done.";
  if (prompt.includes("spike")) return `MOCK_THINK\nMOCK_READ train.py\nMOCK_RUN ${EDIT}\nMOCK_SAY ${ANSWER}`;
  if (prompt.includes("space")) return "MOCK_RUN rm -r checkpoints/sweep-03";
  return prompt.includes("Summarise") ? "MOCK_HTTP 400" : "MOCK_WORDS 40 never";
}

/** Sets up four machines: three local ones, two of them with fake GPUs, and one that refuses connections. */
export async function prepareShowcase() {
  const peers = {
    "gpu-1": { transport: "local", env: { CARDS: "many" } },
    "gpu-2": { transport: "local", env: { CARDS: "few" } },
    rented: { host: "127.0.0.1", port: 1, user: "root" },
    laptop: { transport: "local" },
  };
  const setup = await prepareRuns(
    scriptFor,
    { peers, config: { webui: { port: fixedPort() } } },
    { "train.py": TRAIN },
  );
  const busy = (index: number, used: number) => card(index, { used: String(used), load: `'$((70 + $$ % 30))'` });
  standInForNvidia(setup.user.bin)({
    before: `[ "$CARDS" = few ] && case $1 in --query-gpu=*) echo '${busy(0, 30_100)}\n${card(1)}'; exit ;; esac`,
    cards: [busy(0, 71_200), busy(1, 69_800), card(2), card(3)],
  });
  return setup;
}

/** Puts the dashboard in every state at once. Returns the URL hash of each page that it has created. */
export async function fillShowcase(page: Page, { user }: Awaited<ReturnType<typeof prepareShowcase>>) {
  const currentHash = () => new URL(page.url()).hash;
  const startNamedSession = async (
    name: string,
    machine: string,
    mode: string,
    prompt: string,
    expected: string | RegExp,
  ) => {
    await startSession(page, { machine, mode });
    await write(page, `/rename ${name}`);
    await write(page, prompt);
    await shows(page, expected);
    return currentHash();
  };
  const failed = await startNamedSession("paper-notes", "gpu-2", "code", "Summarise the results", "⚠️");
  const busy = await startNamedSession("tokenizer", "gpu-2", "auto", "Write the tokenizer's tests", "word19");
  const asking = await startNamedSession("clean-up", "gpu-1", "code", "Free some space", "Run this command?");
  const done = await startNamedSession(
    "loss-spike",
    "gpu-1",
    "auto",
    "Why does the loss spike at step 2,000?",
    "✓ Done",
  );

  await startSession(page, { machine: "gpu-1", mode: "auto" });
  await write(page, "/rename sweep");
  user.write("project/.git/info/exclude", "*.sh\n");
  user.write("project/pretrain.sh", 'for n in $(seq 60); do echo "epoch $n  loss 2.$((900 - 7 * n))"; done; sleep 900');
  user.write("project/evaluate.sh", "echo 'torch.OutOfMemoryError: CUDA out of memory.'; exit 1");
  for (const text of [
    "/run --name evaluate sh evaluate.sh",
    "/run --name pretrain sh pretrain.sh",
    "/workflow quick Make add.sh add",
    "/workflow build Add a --resume flag to train.py",
  ]) {
    await write(page, text);
  }
  await shows(page, /\(quick\) failed.*Total cost/s);
  await shows(page, "Go ahead with this plan?");
  const hashOf = async (section: string, name: RegExp) => {
    await follow(page, section);
    await follow(page.getByRole("main"), name);
    return currentHash();
  };
  const job = await hashOf("Jobs", /^pretrain/);
  const failedJob = await hashOf("Jobs", /^evaluate/);
  const run = await hashOf("Workflows", /^Add a/);
  const failedRun = await hashOf("Workflows", /^Make add/);
  await follow(page, "Settings");
  await press(page, "Test rented");
  await shows(page, "unreachable");

  // The turns are spread over the month, so that the chart has more than one column.
  const store = new Sqlite(join(user.farhandHome, "farhand.db"), { timeout: 30_000 });
  store
    .exec(
      "update turns set created_at = created_at - 86400000 * (id * 5 % 23) where session_id in (select id from steps)",
    )
    .close();
  return { failed, busy, asking, done, changes: `${done}/changes`, job, failedJob, run, failedRun };
}
