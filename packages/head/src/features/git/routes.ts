import type { DashboardExtension } from "../../http/extension.ts";
import { notFoundError, pageIdOf } from "../../http/request.ts";
import { getDiff } from "./operations/changes.ts";

export const gitDashboard: DashboardExtension = {
  addRoutes(app, contextOf) {
    app.get("/api/pages/:page/changes", async (request) => {
      const { store, fleet, call } = contextOf(request);
      const session = await store.sessions.byId(pageIdOf(request));
      if (!session || !fleet.byName(session.machine)) {
        throw notFoundError("That session or its machine no longer exists.");
      }
      const { diff } = await call(getDiff, { sessionId: session.id });
      // Only the dashboard needs the patch parser, so it loads on first use.
      const { toChanges } = await import("./numbered-diff.ts");
      return toChanges(diff);
    });
  },
};
