/** Which NATS servers Lacuna supports. */

export const OLD_NATS_WARNING =
  'this NATS server is older than 2.10, and may go on refusing jobs after its store has been full; upgrade it';

export function isOldNats(version: string): boolean {
  const [major, minor] = version.split('.').map(Number);
  return major < 2 || (major === 2 && minor < 10);
}
