import { KeyObject, webcrypto } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { errorCode, writeFileAtomic } from "../host/files.ts";
import { homeFolder } from "../host/paths.ts";
import type { NetworkSettings } from "./settings.ts";

const ALGORITHM = { name: "ECDSA", namedCurve: "P-256", hash: "SHA-256" };

/**
 * Loads the configured certificate and key, or else a self-signed pair, which is created only once so that its
 * fingerprint can be pinned.
 */
export async function loadCertificate({ tls_cert, tls_key }: NetworkSettings): Promise<{ cert: string; key: string }> {
  if (tls_cert && tls_key) return { cert: read(tls_cert), key: read(tls_key) };
  const cert = join(homeFolder(), "daemon-cert.pem");
  const key = join(homeFolder(), "daemon-key.pem");
  if (!fs.existsSync(cert)) {
    const { X509CertificateGenerator } = await import("@peculiar/x509");
    const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ["sign", "verify"]);
    const options = { name: "CN=farhand-daemon", notAfter: new Date("2049-12-31"), signingAlgorithm: ALGORITHM, keys };
    const certificate = await X509CertificateGenerator.createSelfSigned(options, webcrypto);
    writeFileAtomic(key, KeyObject.from(keys.privateKey).export({ type: "pkcs8", format: "pem" }).toString());
    writeFileAtomic(cert, `${certificate.toString("pem")}\n`);
  }
  return { cert: read(cert), key: read(key) };
}

function read(file: string): string {
  try {
    return fs.readFileSync(file, "utf8");
  } catch (cause) {
    throw new Error(`Cannot read ${file} (${errorCode(cause)}). Check tls_cert and tls_key in daemon.yaml.`, { cause });
  }
}
