import type { DashboardExtension } from "../../http/extension.ts";
import { listPairedUsers } from "./operations.ts";
import type { UserRow } from "./wire.ts";

export const accessDashboard: DashboardExtension = {
  async readSettings({ call }) {
    const users: UserRow[] = await call(listPairedUsers, {});
    return { users };
  },
};
