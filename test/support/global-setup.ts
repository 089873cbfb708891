/** Finds and installs what the tests need once, before their workers start, and names the programs in variables. */
import { findKubectl, findNatsServer, installedModules } from './programs.js';

export function setup(): void {
  process.env.LACUNA_NATS_SERVER = findNatsServer();
  process.env.LACUNA_TEST_KUBECTL = findKubectl();
  installedModules('kubernetes-schemas');
}
