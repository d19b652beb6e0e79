import type { DashboardExtension } from "../../http/extension.ts";
import { notFoundError, pageIdOf } from "../../http/request.ts";

export const gitDashboard: DashboardExtension = {
  addRoutes(app, contextOf) {
    app.get("/api/pages/:page/changes", async (request) => {
      const { store, fleet } = contextOf(request);
      const session = await store.sessions.byId(pageIdOf(request));
      const machine = session && fleet.byName(session.machine);
      if (!machine) throw notFoundError("That session or its machine no longer exists.");
      const diff = await machine.call("git.diff", { path: session.path, settings: machine.settings });
      // Only the dashboard needs the patch parser, so it loads on first use.
      const { toChanges } = await import("./numbered-diff.ts");
      return toChanges(diff);
    });
  },
};
