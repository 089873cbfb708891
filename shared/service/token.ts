/** The API's token, as the coordinator and its clients both read it. No message here repeats it. */
import { InputError } from '../errors.js';

/** Space around it is dropped, since a secret made from a file often ends in a newline. */
export function parseToken(text: string): string {
  const token = text.trim();
  if (/^[!-~]+$/.test(token)) return token;
  const fault = token === '' ? 'it is empty' : 'it has a space or a character outside ASCII';
  throw new InputError(`token: ${fault}; give one such as "openssl rand -hex 32" makes`);
}
