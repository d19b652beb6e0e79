import type { DashboardExtension } from "../../http/extension.ts";
import type { UserRow } from "./wire.ts";

export const accessDashboard: DashboardExtension = {
  async readSettings({ store }) {
    const users = (await store.users.all()).map(
      ({ id, name, is_admin, created_at }): UserRow => ({ id, name, isAdmin: is_admin === 1, since: created_at }),
    );
    return { users };
  },
};
