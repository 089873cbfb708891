/** Users' text on a terminal. */

/** Spells out control characters, which could otherwise move the cursor or change the terminal's state. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function printNotice(notice: string): void {
  process.stderr.write(`lacuna: ${printable(notice)}\n`);
}

/** A command for the user to copy. The address loses any password that it holds. */
export function commandFor(server: string, ...words: string[]): string {
  const { origin, pathname } = new URL(server);
  return `lacuna ${words.join(' ')} --server ${origin}${pathname.replace(/\/$/, '')}`;
}
