import { defineConfig } from "vitest/config";

/** Runs that are chosen with `--mode`, as `npm run test:unit` and `npm run chaos` do. */
const RUNS = {
  // To be quick, files share their imports, and property tests try fewer cases than under `npm test`.
  unit: {
    include: ["packages/*/src/**/*.test.ts"],
    pool: "threads",
    maxWorkers: 2,
    isolate: false,
    setupFiles: ["tests/support/seed.ts", "tests/support/reset-mocks.ts"],
    env: { RUNS: process.env.RUNS ?? "20" },
  },
  chaos: { include: ["tests/chaos/*.full.test.ts"], maxWorkers: 1, env: { FAULTS: process.env.FAULTS ?? "1000" } },
  sample: { include: ["tests/formats/record.ts"] },
  bench: { include: ["tests/bench/*.bench.ts"], maxWorkers: 1, testTimeout: 900_000, disableConsoleIntercept: true },
};
const TESTS = {
  include: ["packages/*/src/**/*.test.ts", "tests/**/*.test.ts"],
  // Suites that take minutes run with FULL=1.
  exclude: ["**/node_modules/**", ...(process.env.FULL ? [] : ["**/*.full.test.ts"])],
};

export default defineConfig(({ mode }) => ({
  test: {
    setupFiles: ["tests/support/seed.ts"],
    maxWorkers: 3,
    testTimeout: 120_000,
    hookTimeout: 60_000,
    ...(RUNS[mode] ?? TESTS),
  },
}));
