// The authorities that a relay's certificate may come from. By itself Node trusts only the public
// ones that it ships with, and not one that a user or their company has added to the system.
import { readdir, readFile } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import tls from 'node:tls';

/** Where Linux keeps all trusted authorities in one file: Debian and Arch, Fedora, SUSE, Alpine. */
const LINUX_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/ca-trust/extracted/pem/tls-ca-bundle.pem',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** Node has this from 22.15. It reads the macOS keychain and the Windows certificate store. */
type SystemStore = { getCACertificates?: (type: 'system') => string[] };

/** A place that is missing or cannot be read adds nothing, as in OpenSSL. */
const readOrEmpty = (path: string) => readFile(path, 'utf8').catch(() => '');

async function filesIn(folder: string) {
  const names = await readdir(folder).catch(() => []);
  return names.map((name) => join(folder, name));
}

async function findCertificateFiles() {
  const { SSL_CERT_FILE, SSL_CERT_DIR, NODE_EXTRA_CA_CERTS } = process.env;
  const files = [SSL_CERT_FILE, NODE_EXTRA_CA_CERTS].filter((path) => path !== undefined);
  if (process.platform === 'linux') files.push(...LINUX_BUNDLES);
  for (const folder of SSL_CERT_DIR?.split(delimiter) ?? []) files.push(...(await filesIn(folder)));
  return files;
}

/** Node's own authorities, the system's, and those that the environment names. */
export async function loadTrustedCertificates() {
  const texts = [...tls.rootCertificates];
  texts.push(...((tls as SystemStore).getCACertificates?.('system') ?? []));
  for (const path of await findCertificateFiles()) texts.push(await readOrEmpty(path));

  // One at a time, as Node stops reading a bundle at its first damaged certificate. Most are in
  // several places with different line breaks, and parsing each only once saves most of the time.
  const certificates = texts.flatMap((text) => text.match(CERTIFICATE) ?? []);
  const unique = new Map(certificates.map((pem) => [pem.replace(/\s/g, ''), pem]));
  return tls.createSecureContext({ ca: [...unique.values()] });
}
