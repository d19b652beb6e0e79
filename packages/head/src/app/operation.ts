import type * as z from "zod";
import type { Actor } from "../db/repositories/inbox.ts";
import { UserError } from "../lib/errors.ts";
import type { Args } from "../lib/invocation.ts";
import { audited } from "./audit.ts";
import type { Services } from "./services.ts";

/** Who calls an operation, and from where. */
export interface Caller {
  readonly actor: Actor;
  /** The chat that the call comes from, as `platform:id`. A call from the command line has a chat of its own. */
  readonly chat: string;
  readonly isPrivate: boolean;
  /** The platform's id for the channel that the chat is a thread of. */
  readonly parentChat?: string;
  /** The actor's working folder, when they sit at the head's own machine. */
  readonly cwd?: string;
  /** The inbox item that is being handled, if the call comes from one. */
  readonly inputId?: number;
  /** Reports a step of a slow operation. */
  progress(step: string): Promise<void>;
  /** Tells another chat that the operation has affected it. */
  notify(chat: string, text: string): Promise<void>;
}

export type Call = <Input, Output>(
  operation: Operation<string, Input, Output>,
  input: NoInfer<Input>,
) => Promise<Output>;

export interface OperationContext extends Services, Caller {
  /** Runs another operation for the same caller. */
  readonly call: Call;
}

/** One use case, with plain data in and out. Chat commands, the command line and the dashboard all call these. */
export interface Operation<Name extends string = string, Input = unknown, Output = unknown> {
  readonly name: Name;
  /** Parses input that comes from outside the process. A caller inside is checked by the compiler instead. */
  readonly input: z.ZodType<Input>;
  /** Makes it an admin's operation. The text completes "Only an admin can …". A refusal is audited too. */
  readonly adminOnly?: string;
  /** Records each call in the audit log. An operation that must look its details up first calls `audited` itself. */
  readonly audit?: {
    readonly action: string;
    details(input: Input): Args;
    outcome?(output: Output): string;
  };
  /** It must get any machine through `machines.get` or `requireSession`, which check that the actor may use it. */
  run(context: OperationContext, input: Input): Promise<Output>;
}

export type InputOf<Op extends Operation> = Parameters<Op["run"]>[1];
export type OutputOf<Op extends Operation> = Awaited<ReturnType<Op["run"]>>;

export function defineOperation<const Name extends string, Input, Output>(
  operation: Operation<Name, Input, Output>,
): Operation<Name, Input, Output> {
  return operation;
}

/** Every operation runs through the `call` of this context, which applies its `adminOnly` and `audit`. */
export function createOperationContext(services: Services, caller: Caller): OperationContext {
  const call: Call = (operation, input) => {
    const { adminOnly, audit } = operation;
    const run = (): ReturnType<typeof operation.run> =>
      adminOnly && !caller.actor.isAdmin ? Promise.reject(adminOnlyError(adminOnly)) : operation.run(context, input);
    return audit ? audited(context, audit.action, audit.details(input), run, audit.outcome) : run();
  };
  const context: OperationContext = { ...services, ...caller, call };
  return context;
}

export function adminOnlyError(action: string): UserError {
  return new UserError("admin_only", {
    message: `Only an admin can ${action}.`,
    next: "Ask an admin. The admins are the people under `admin_users` in the config, and whoever sent Farhand's first pairing code.",
  });
}
