export interface UserRow {
  id: string;
  name: string;
  isAdmin: boolean;
  since: number;
}

declare module "../../http/wire.ts" {
  interface Settings {
    /** The users who have paired. Those whom the config lists are not included. */
    users?: UserRow[];
  }
}
