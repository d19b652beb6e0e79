import type { ErrorReason } from "@farhand/protocol";

/**
 * The codes of `UserError`, by the part of the head that raises them. A feature adds its own by declaration merging.
 * They appear in the audit log and in `--json` output, so a code is never renamed.
 *
 * @public
 */
export interface ErrorCodes {
  general:
    | "bad_arguments"
    | "internal"
    | "head_replaced"
    | "admin_only"
    | "not_here"
    | "command_unknown"
    | "too_many_guesses"
    | "wrong_code";
  config: "config_invalid" | "config_too_large" | "config_unchanged" | "config_unreadable";
  db:
    | "backup_failed"
    | "database_in_use"
    | "database_unreachable"
    | "database_unsuitable"
    | "head_running"
    | "pool_disk_full"
    | "sqlite_missing"
    | "store_failed"
    | "store_too_new"
    | "store_unreadable";
  machines:
    | "answer_unreadable"
    | "daemon_not_installed"
    | "deploy_failed"
    | "file_changed"
    | "host_key_changed"
    | "host_key_new"
    | "host_key_unknown"
    | "known_hosts_unreadable"
    | "machine_forbidden"
    | "machine_not_found"
    | "platform_unsupported"
    | "runtime_download_failed"
    | "runtime_tampered"
    | "ssh_config"
    | "ssh_failed"
    | "ssh_jump_loop"
    | "ssh_login_refused"
    | "ssh_missing"
    | "start_failed"
    | "tls_refused"
    | "unreachable";
  sessions:
    | "download_failed"
    | "file_evicted"
    | "file_type_refused"
    | "name_taken"
    | "no_session"
    | "no_transcription"
    | "skills_too_large"
    | "transcription_failed";
  platforms: "repository_not_found" | "repository_public" | "tracker_failed";
  http: "foreign" | "gone" | "port_unusable" | "signed_out" | "web_disabled";
  runtime: "update_failed" | "update_source_unknown";
  cli:
    | "backup_exists"
    | "call_interrupted"
    | "cancelled"
    | "head_outdated"
    | "head_silent"
    | "home_unusable"
    | "no_database"
    | "no_service_manager"
    | "no_store"
    | "no_terminal"
    | "not_sqlite"
    | "service_failed"
    | "unconfirmed"
    | "web_failed";
}

/** A daemon's refusal keeps its reason as its code. */
export type ErrorCode = ErrorCodes[keyof ErrorCodes] | ErrorReason;
