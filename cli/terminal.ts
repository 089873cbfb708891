/** Users' text on a terminal. */

/** Spells out control characters, which could otherwise move the cursor or change the terminal's state. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
